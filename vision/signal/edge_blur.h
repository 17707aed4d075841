#pragma once

#include <optional>

#include "vision/signal/exposure.h"

namespace panelcheck::vision {

/// The Gaussian sigma, in pixels, of the tallest edges in an area. It needs no knowledge of the scene, and so works
/// however far the lens is from focus. Nothing where there is no edge.
std::optional<double> edge_blur_px(const Exposure& exposure, cv::Rect area);

}  // namespace panelcheck::vision
