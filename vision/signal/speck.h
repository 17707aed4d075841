#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// Dirt on the camera's window, which shades the same place of every frame.
struct Speck {
    cv::Rect bins;
    cv::Mat1f passes;  // the share of the light, for each of those

    cv::Rect pixels() const;
    /// 1 beside it.
    float passes_at(cv::Point2d pixel) const;
};

/// From the share that the window passes in each bin of the frame, which is exactly 1 where it is clean.
std::vector<Speck> specks_of(const cv::Mat1f& window);
cv::Mat1f window_of(const std::vector<Speck>& specks, cv::Size frame);

}  // namespace panelcheck::vision
