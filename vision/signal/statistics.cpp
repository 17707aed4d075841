#include "vision/signal/statistics.h"

#include <array>
#include <cmath>
#include <numbers>

namespace panelcheck::vision {

float quantile(std::span<float> values, double share) {
    if (values.empty()) {
        return 0;
    }
    const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

float median(std::span<float> values) {
    const float upper = quantile(values, 0.5);
    if (values.empty() || values.size() % 2 == 1) {
        return upper;
    }
    return (upper + *std::max_element(values.begin(), values.begin() + std::ssize(values) / 2)) / 2;
}

float robust_sigma(std::vector<float> values) {
    const float middle = median(values);
    for (float& value : values) {
        value = std::abs(value - middle);
    }
    return 1.4826F * median(values);
}

std::vector<float> sample_of(const cv::Mat1f& image, int count) {
    // The golden ratio's steps fall into step with no pixel grid.
    const auto total = static_cast<int>(image.total());
    const int taken = std::min(count, total);
    std::vector<float> sample;
    sample.reserve(taken);
    double across = 0;
    for (int i = 0; i < taken; ++i) {
        across += std::numbers::phi - 1;
        across -= across >= 1 ? 1 : 0;
        const float value = taken == total ? image(i / image.cols, i % image.cols)
                                           : image(static_cast<int>(std::int64_t{i} * image.rows / taken),
                                                   static_cast<int>(across * image.cols));
        if (!std::isnan(value)) {
            sample.push_back(value);
        }
    }
    return sample;
}

float normal_share(float z) {
    constexpr int steps_per_sigma = 64;
    constexpr int last = 10 * steps_per_sigma;
    static const auto table = [] {
        std::array<float, last + 2> shares{};
        for (int i = 0; i < last + 2; ++i) {
            shares[i] = static_cast<float>(std::erfc((last / 2.0 - i) / steps_per_sigma / std::numbers::sqrt2) / 2);
        }
        return shares;
    }();
    const float place = std::min(float{last}, std::max(0.0F, z * steps_per_sigma + last / 2.0F));
    const int below = static_cast<int>(place);
    return table[below] + (place - static_cast<float>(below)) * (table[below + 1] - table[below]);
}

double Bowl::tilt_over(std::span<const Sample> samples) const {
    const auto rise = [&](const Sample& sample) { return sample.pixel.dot({terms_[1], terms_[2]}) * per_radius_; };
    const auto [low, high] = std::ranges::minmax(samples, {}, rise);
    return (rise(high) - rise(low)) / 2;
}

Bowl::Bowl(std::span<const Sample> samples, cv::Size frame, Curvature curvature, double most_tilt)
    : centre_(frame.width / 2.0, frame.height / 2.0), per_radius_(2 / std::hypot(frame.width, frame.height)) {
    std::vector<float> misses(samples.size());
    std::transform(samples.begin(), samples.end(), misses.begin(), [](const Sample& sample) { return sample.value; });
    terms_[0] = median(misses);
    for (int round = 0; round < 8 && !samples.empty(); ++round) {
        std::transform(samples.begin(), samples.end(), misses.begin(),
                       [&](const Sample& sample) { return std::abs(sample.value - at(sample.pixel)); });
        const double cut_off = std::max(7.0 * quantile(misses, 0.4), 0.01 * std::abs(terms_[0]) + 1e-9);
        cv::Matx44d normal = cv::Matx44d::diag({1e-9, 1e-3, 1e-3, 1e-4});
        cv::Vec4d right;
        for (const Sample& sample : samples) {
            const cv::Vec4d row = terms_at(sample.pixel);
            const double miss = (sample.value - terms_.dot(row)) / cut_off;
            const double closeness = std::max(0.0, 1 - miss * miss);
            normal += (row * (closeness * closeness)) * row.t();
            right += row * (closeness * closeness * sample.value);
        }
        const double level = std::abs(terms_[0]);
        terms_ = normal.solve(right, cv::DECOMP_LU);
        constexpr double pinned = 1e9;
        if (tilt_over(samples) > most_tilt * level) {
            normal(1, 1) += pinned;
            normal(2, 2) += pinned;
            terms_ = normal.solve(right, cv::DECOMP_LU);
        }
        const double allowed = std::clamp(terms_[3], curvature.least * level, curvature.most * level);
        if (allowed != terms_[3]) {
            normal(3, 3) += pinned;
            right[3] += pinned * allowed;
            terms_ = normal.solve(right, cv::DECOMP_LU);
        }
    }
}

}  // namespace panelcheck::vision
