#pragma once

#include <optional>
#include <vector>

#include <opencv2/core.hpp>

#include "recipes/criteria/finding.h"

namespace panelcheck::vision {

/// The spots, bubbles and scratches in one photo of glass, lighter or darker than it, with positions from the photo's
/// top-left corner. Throws InputError for a region that is not wholly in the photo, or is too small.
std::vector<Finding> measure_photo(const cv::Mat& photo, Millimetres camera_pixel, std::optional<cv::Rect> region = {});

}  // namespace panelcheck::vision
