#pragma once

#include <span>
#include <vector>

#include "vision/calibration.h"
#include "vision/capture.h"
#include "vision/signal/kernels.h"
#include "vision/signal/speck.h"

namespace panelcheck::vision {

/// One frame as linear grey light, in shares of full scale, with the calibration applied to whatever is read of it.
/// A linear grey frame is never copied.
class Exposure {
public:
    Exposure(const cv::Mat& image, const CaptureSetup& setup, const Calibration* calibration = nullptr);
    /// From now on, what is read is made up for their shade. They must outlive it.
    void see_past(std::span<const Speck> specks) { specks_ = specks; }
    /// What the camera would have seen with the light of both.
    static Exposure sum(const Exposure& a, const Exposure& b);

    cv::Size size() const { return grey_.size(); }
    cv::Rect bounds() const { return {{}, size()}; }

    /// A box that sticks out of the frame is moved into it.
    float mean(cv::Rect box) const;
    /// Interpolated; beyond the frame, its edge goes on.
    float at(cv::Point2d pixel) const;
    /// The area must lie in the frame.
    cv::Mat1f read(cv::Rect area) const;

    /// Means of bin_px x bin_px pixels.
    cv::Mat1f binned() const;
    /// In every channel.
    bool clipped(cv::Point2d pixel) const;
    /// Blue, green and red; none for a grey frame.
    std::vector<Exposure> colours() const;

private:
    Exposure() = default;
    float flat_gain_at(cv::Point2d pixel) const;
    float gain_at(cv::Point2d pixel) const;

    cv::Mat grey_;
    cv::Mat dark_;
    cv::Mat1f flat_;
    std::span<const Speck> specks_;
    float scale_ = 1;
    cv::Mat colour_;
    std::optional<int> bits_;
    Encoding encoding_ = Encoding::linear;
};

/// With the pixels that the sensor made hot or cold replaced by their neighbours.
cv::Mat1f without_hot_pixels(const cv::Mat1f& light);

/// Where a camera pixel lies in a binned frame, and back.
inline cv::Point2d to_bins(cv::Point2d pixel) {
    return (pixel - cv::Point2d(bin_px - 1, bin_px - 1) / 2) / bin_px;
}
inline cv::Point2d from_bins(cv::Point2d bin) {
    return bin * bin_px + cv::Point2d(bin_px - 1, bin_px - 1) / 2;
}

}  // namespace panelcheck::vision
