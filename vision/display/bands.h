#pragma once

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// The display lights one row at a time and a phone exposes one row at a time, which leaves straight bands at any
/// angle. From each pixel's ratio to normal (not a number where unknown), gives the least share of its light that
/// the bands may have left it. One or two rows or columns are no band, and nor is a block of dark columns.
cv::Mat1f shutter_bands(const cv::Mat1f& ratio);

/// A band under this share of normal shows nothing of its pixels.
constexpr float unlit_band = 0.35F;

}  // namespace panelcheck::vision
