#pragma once

#include <optional>

#include "vision/display/dot_grid.h"
#include "vision/signal/blur_field.h"

namespace panelcheck::vision {

/// About this share of a lens's light goes astray as glare, and so into the gaps between lit dots.
constexpr float usual_glare = 0.025F;

/// What the gaps between lit dots tell: the light that a gap lacks gives its width, and its spread the blur.
struct DotShape {
    cv::Point2d size_mm;
    double size_doubt_mm = 0;
    BlurField blur;
};

/// From a frame with every pixel lit. Nothing when too few places show their gaps.
std::optional<DotShape> measure_dot_shape(const Exposure& all_on, const DotGrid& grid, float black);

}  // namespace panelcheck::vision
