#pragma once

#include <vector>

#include "vision/display/dot_shape.h"
#include "vision/display/evenness.h"
#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// The frame with every pixel lit, and what is known of it.
struct AllOn {
    const Exposure& exposure;
    const DotLevels& levels;
    const Evenness& evenness;
    const DotGrid& grid;
    const DotShape& shape;
};

/// The spots and lines on the `uneven` dots, but for the shadows of the `surface` marks.
std::vector<Mark> find_lit_marks(const AllOn& all_on, const cv::Mat1b& uneven, const std::vector<Mark>& surface);

}  // namespace panelcheck::vision
