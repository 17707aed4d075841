#pragma once

#include <optional>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// The blur of one frame's strongest edges, as a Gaussian sigma in camera pixels: the less the sharper, and about 1.5
/// at the most for inspection. Nothing for a frame without edges. Quick enough for a live view.
std::optional<double> focus_blur_px(const cv::Mat& image);

}  // namespace panelcheck::vision
