#pragma once

#include <vector>

#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// A ridge in an image of evidence, which runs from 0 for sound glass to 1 for a pixel that plainly departs from it.
struct Trail {
    Path path;
    std::vector<float> heights;  // over the higher flank, for each step of the path
    float cell_px = 1;           // the scale at which it was followed; it is about one to four cells wide

    /// Whether some stretch of it is too high and long to be a chance row of specks.
    bool convincing() const;
    /// Its best stretch that does not run along one of the lines. It may cross them.
    Trail clear_of(const std::vector<Mark>& lines) const;
};

/// The convincing trails of every scale, those with most evidence first. Each may bend gently, and bridge about
/// `longest_gap` pixels.
std::vector<Trail> trails_in(cv::Mat1f evidence, double longest_gap);

/// The run of values whose sum exceeds `level` by the most.
cv::Range best_stretch(const std::vector<float>& values, double level);

}  // namespace panelcheck::vision
