#include "vision/display/dot_model.h"

namespace panelcheck::vision {
namespace {

/// From one table's blur to the next.
constexpr double sigma_ratio = 1.05;

/// Lengths are in camera pixels.
std::array<cv::Point2f, DotModel::steps> shares_between(double pitch, double dot, double box, double sigma,
                                                        int pixels) {
    // A dot's level is read over a box, whose rim the blur has already begun to darken.
    constexpr int samples = 16;
    float in_box = 0;
    for (int i = 0; i < samples; ++i) {
        const double away = (i + 0.5) / samples * box / 2;
        in_box += (normal_share(static_cast<float>((dot / 2 - away) / sigma)) +
                   normal_share(static_cast<float>((dot / 2 - pitch + away) / sigma))) /
                  samples;
    }
    std::array<cv::Point2f, DotModel::steps> shares{};
    for (int i = 0; i < DotModel::steps; ++i) {
        for (int pixel = 0; pixel < pixels; ++pixel) {
            const double away = (i + 0.5) / DotModel::steps * pitch + pixel - (pixels - 1) / 2.0;
            shares[i].x +=
                normal_share(static_cast<float>((dot / 2 - away) / sigma)) / (static_cast<float>(pixels) * in_box);
        }
        shares[DotModel::steps - 1 - i].y = shares[i].x;
    }
    return shares;
}

}  // namespace

DotModel::DotModel(const DotGrid& grid, const DotShape& shape, int pixels)
    : mapping_(grid.mapping()),
      blur_(shape.blur),
      pixel_mm_(mapping_.mm_per_pixel(middle_of(grid.geometry().active_area()))) {
    double most_sigma = 0;
    for (int row = 0; row <= 4; ++row) {
        for (int col = 0; col <= 4; ++col) {
            const double sigma = sigma_at(grid.centre({grid.size().width * col / 4, grid.size().height * row / 4}));
            least_sigma_ = std::min(least_sigma_, sigma);
            most_sigma = std::max(most_sigma, sigma);
        }
    }
    const cv::Point2d pitch = bare(grid.geometry().pitch) / pixel_mm_;
    const cv::Point2d dot = shape.size_mm / pixel_mm_;
    const double box = grid.box_px() / std::sqrt(grid.geometry().dot.x.value * grid.geometry().dot.y.value);
    for (int i = 0; i <= cvRound(std::log(most_sigma / least_sigma_) / std::log(sigma_ratio)); ++i) {
        const double sigma = least_sigma_ * std::pow(sigma_ratio, i);
        shares_.push_back({shares_between(pitch.x, dot.x, box * grid.geometry().dot.x.value, sigma, pixels),
                           shares_between(pitch.y, dot.y, box * grid.geometry().dot.y.value, sigma, pixels)});
    }
}

double DotModel::sigma_at(cv::Point2d pixel) const {
    return blur_.at(pixel).sigma * mapping_.mm_per_pixel(mapping_.unproject(pixel)) / pixel_mm_;
}

const DotModel::Shares& DotModel::at(cv::Point2d pixel) const {
    const int index = cvRound(std::log(sigma_at(pixel) / least_sigma_) / std::log(sigma_ratio));
    return shares_[std::clamp(index, 0, static_cast<int>(shares_.size()) - 1)];
}

}  // namespace panelcheck::vision
