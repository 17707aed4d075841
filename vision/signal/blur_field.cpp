#include "vision/signal/blur_field.h"

namespace panelcheck::vision {

BlurField::BlurField(std::span<const Bowl::Sample> sigmas, cv::Size frame) {
    std::vector<Bowl::Sample> variances;
    std::vector<float> values;
    for (const Bowl::Sample& sample : sigmas) {
        variances.push_back({sample.pixel, sample.value * sample.value});
        values.push_back(sample.value);
    }
    variance_ = Bowl(variances, frame, {-0.3, 12});
    least_ = 0.85 * quantile(values, 0.05);
    most_ = 1.5 * quantile(values, 0.95);
    std::transform(sigmas.begin(), sigmas.end(), values.begin(), [&](const Bowl::Sample& sample) {
        return static_cast<float>(sample.value / at(sample.pixel).sigma);
    });
    // The lens's spread is not quite Gaussian, nor the glass's face quite at the depth of the dots.
    constexpr double model_doubt = 0.04;
    doubt_ = std::hypot(2.0 * robust_sigma(values), model_doubt);
}

}  // namespace panelcheck::vision
