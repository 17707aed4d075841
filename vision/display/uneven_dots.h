#pragma once

#include "vision/display/dot_shape.h"
#include "vision/display/evenness.h"

namespace panelcheck::vision {

/// Non-zero for each dot that is not lit evenly, be it at whatever level: something lies on part of it.
/// `bins` is the all-on frame, binned, and `levels` are its own.
cv::Mat1b find_uneven_dots(const cv::Mat1f& bins, const DotLevels& levels, const Evenness& evenness,
                           const DotGrid& grid, const DotShape& shape);

}  // namespace panelcheck::vision
