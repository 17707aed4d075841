#pragma once

#include <vector>

#include "vision/display/dot_grid.h"

namespace panelcheck::vision {

/// A lit pixel under this share of normal is dead.
constexpr float dead_ratio = 0.15F;

/// How each pixel's light compares with what a normal one gives in its place.
struct Evenness {
    cv::Mat1f level;    // when lit; not a number for a pixel that no frame lit
    cv::Mat1f normal;   // with vignetting and the panel's own gradient
    cv::Mat1f ratio;    // level over normal
    cv::Mat1f bleed;    // see DotGrid::bleed()
    float scatter = 0;  // of the ratio from one pixel to the next
    float usual = 0;    // the median of `normal`

    bool dead(cv::Point cell) const { return ratio(cell) < dead_ratio * (1 - bleed(cell)); }
};

/// Each pixel's level is its mean over the frames that lit it.
Evenness measure_evenness(const std::vector<const DotLevels*>& frames, const DotGrid& grid);

}  // namespace panelcheck::vision
