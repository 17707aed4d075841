#pragma once

#include <optional>

#include "vision/signal/exposure.h"

namespace panelcheck::vision {

/// The Gaussian sigma, in pixels, of the tallest edges in an area. It needs no knowledge of the scene, and so works
/// however far the lens is from focus. Nothing where there is no edge.
std::optional<double> edge_blur_px(const Exposure& exposure, cv::Rect area);

/// The same from the sides of something that those pixels bound, which reads far less of the frame.
std::optional<double> outline_blur_px(const Exposure& exposure, cv::Rect bounds);

}  // namespace panelcheck::vision
