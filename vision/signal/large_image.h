#pragma once

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// A continuous image with undefined contents. Touching fresh memory a small page at a time costs more than the
/// arithmetic that fills it, so this asks for huge pages where the system has them.
cv::Mat1f large_image(cv::Size size);

}  // namespace panelcheck::vision
