#include "vision/display/bands.h"

#include <cmath>

#include "vision/signal/parallel.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

/// The pixels, sorted into stripes one cell wide that run at some angle to the rows.
class Stripes {
public:
    Stripes(const cv::Mat1f& ratio, int degrees)
        : along_(cv::Point2d(std::cos(degrees * CV_PI / 180), std::sin(degrees * CV_PI / 180))),
          offset_(ratio.cols + ratio.rows),
          gains_(2 * offset_ + 1, NAN) {
        std::vector<std::vector<cv::Point2f>> stripes(gains_.size());  // each pixel's place along it, and its ratio
        for (int i = 0; i < ratio.size().area(); ++i) {
            if (const cv::Point cell(i % ratio.cols, i / ratio.cols); !std::isnan(ratio(cell))) {
                stripes[stripe_of(cell)].emplace_back(along_.dot(cell), ratio(cell));
            }
        }
        measure(stripes);
        constexpr int askew_degrees = 4;  // a stripe at less to a line can lie on much of it
        if (std::abs(std::remainder(degrees, 90)) <= askew_degrees) {
            leave_out_lines(std::abs(degrees - 90) <= askew_degrees);
        }
        for (std::size_t i = 0; i < stripes.size(); ++i) {
            for (const cv::Point2f pixel : stripes[i]) {
                unexplained_ += std::abs(pixel.y - gains_[i]);
            }
        }
    }

    double unexplained() const { return unexplained_; }

    /// At a band's edge a pixel may belong to either side.
    float least_gain(cv::Point cell) const { return std::ranges::min(near(stripe_of(cell), 2)); }

private:
    int stripe_of(cv::Point cell) const { return offset_ + cvRound(along_.cross(cell)); }

    std::vector<float> near(int stripe, int reach) const {
        std::vector<float> gains;
        std::copy_if(gains_.begin() + std::max(stripe - reach, 0),
                     gains_.begin() + std::min(stripe + reach, 2 * offset_) + 1, std::back_inserter(gains),
                     [](float gain) { return !std::isnan(gain); });
        return gains;
    }

    /// A band crosses the whole display, so a stripe is as bright as its brightest third. A short one may lie wholly in
    /// a patch, and is believed only as far as the long ones show such bands.
    void measure(const std::vector<std::vector<cv::Point2f>>& stripes) {
        constexpr float long_cells = 24;
        std::vector<std::size_t> short_ones;
        float deepest = 1;
        std::array<std::vector<float>, 3> thirds;
        for (std::size_t i = 0; i < stripes.size(); ++i) {
            if (stripes[i].empty()) {
                continue;
            }
            const auto [first, last] = std::ranges::minmax(stripes[i], {}, &cv::Point2f::x);
            for (const cv::Point2f pixel : stripes[i]) {
                thirds[cvFloor(3 * (pixel.x - first.x) / (last.x - first.x + 1))].push_back(pixel.y);
            }
            gains_[i] = std::max({median(thirds[0]), median(thirds[1]), median(thirds[2])});
            std::ranges::for_each(thirds, [](std::vector<float>& third) { third.clear(); });
            if (last.x - first.x < long_cells) {
                short_ones.push_back(i);
            } else {
                deepest = std::min(deepest, gains_[i]);
            }
        }
        for (const std::size_t i : short_ones) {
            gains_[i] = std::max(gains_[i], deepest);
        }
    }

    /// A row's pixels light together, so no shutter darkens whole columns.
    void leave_out_lines(bool columns) {
        std::vector<float> smooth = gains_;
        for (int i = 0; i < std::ssize(gains_); ++i) {
            if (!std::isnan(gains_[i])) {
                std::vector<float> gains = near(i, 2);
                gains.resize(5, 1);
                smooth[i] = median(gains);
                smooth[i] = columns && smooth[i] < unlit_band ? 1 : smooth[i];
            }
        }
        gains_ = smooth;
    }

    cv::Point2f along_;
    int offset_;
    std::vector<float> gains_;
    double unexplained_ = 0;
};

}  // namespace

cv::Mat1f shutter_bands(const cv::Mat1f& ratio) {
    std::vector<double> unexplained(180);
    in_parallel(unexplained.size(), [&](std::size_t degrees) {
        unexplained[degrees] = Stripes(ratio, static_cast<int>(degrees)).unexplained();
    });
    const Stripes stripes(ratio, static_cast<int>(std::ranges::min_element(unexplained) - unexplained.begin()));
    cv::Mat1f gains(ratio.size(), 1.0F);
    for (int i = 0; i < ratio.size().area(); ++i) {
        if (!std::isnan(ratio[0][i])) {
            gains[0][i] = stripes.least_gain({i % ratio.cols, i / ratio.cols});
        }
    }
    return gains;
}

}  // namespace panelcheck::vision
