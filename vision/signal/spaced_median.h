#pragma once

#include <opencv2/core.hpp>

namespace panelcheck::vision {

// The median of nine samples that lie `spacing` apart, for each of `cols`. Past the ends, the last sample goes on.
// `out` is a whole row, of which only `cols` are written.

void median_across(const float* row, cv::Range cols, int spacing, float* out);
void median_down(const cv::Mat1f& image, int y, cv::Range rows, cv::Range cols, int spacing, float* out);

/// Across and then down: the image without what is smaller than four spacings either way.
cv::Mat1f spaced_ground(const cv::Mat1f& image, int spacing);

}  // namespace panelcheck::vision
