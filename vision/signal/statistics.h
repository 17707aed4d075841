#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// These reorder the values, and give 0 for none.
float quantile(std::span<float> values, double share);
float median(std::span<float> values);

/// The standard deviation of the bulk, from the median absolute deviation.
float robust_sigma(std::vector<float> values);

/// About `count` values from all over the image, without those that are not numbers.
std::vector<float> sample_of(const cv::Mat1f& image, int count);

/// The share of a normal distribution that lies below `z`: how a blurred edge rises.
float normal_share(float z);

/// Between the four nearest values; beyond the image, its edge goes on.
inline float interpolate(const cv::Mat1f& image, cv::Point2f at) {
    const float x = std::min(static_cast<float>(image.cols - 1), std::max(0.0F, at.x));
    const float y = std::min(static_cast<float>(image.rows - 1), std::max(0.0F, at.y));
    const int left = static_cast<int>(x);
    const int top = static_cast<int>(y);
    const int right = std::min(left + 1, image.cols - 1);
    const float* upper = image[top];
    const float* lower = image[std::min(top + 1, image.rows - 1)];
    const float across = x - static_cast<float>(left);
    const float above = upper[left] + across * (upper[right] - upper[left]);
    const float below = lower[left] + across * (lower[right] - lower[left]);
    return above + (y - static_cast<float>(top)) * (below - above);
}

/// A level that tilts across the frame and curves about its centre, as light and sharpness do behind a lens.
class Bowl {
public:
    struct Sample {
        cv::Point2d pixel;
        float value = 0;
    };
    /// How far the frame's corners may lie from its centre's level, as shares of that level.
    struct Curvature {
        double least = 0;
        double most = 0;
    };

    static constexpr double any_tilt = 1e9;

    Bowl() = default;
    /// Follows the bulk of the samples and ignores the rest. A tilt that would take them further than `most_tilt` from
    /// their middle, as a share of the level, is a fault to be found, and is left out.
    Bowl(std::span<const Sample> samples, cv::Size frame, Curvature curvature, double most_tilt = any_tilt);

    float at(cv::Point2d pixel) const { return static_cast<float>(terms_.dot(terms_at(pixel))); }

private:
    /// Half the span of the tilt over the samples.
    double tilt_over(std::span<const Sample> samples) const;

    cv::Vec4d terms_at(cv::Point2d pixel) const {
        const cv::Point2d place = (pixel - centre_) * per_radius_;
        return {1, place.x, place.y, place.dot(place)};
    }

    cv::Vec4d terms_;
    cv::Point2d centre_;
    double per_radius_ = 0;
};

/// Vignetting darkens the corners, by less than a half.
constexpr Bowl::Curvature vignetting{-0.5, 0.02};

}  // namespace panelcheck::vision
