#include "vision/display/dot_texture.h"

#include <opencv2/imgproc.hpp>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr std::size_t samples_to_tell_scatter = 12;
constexpr float sigmas_to_leave_out = 6;

/// A straight line through the excess against the softness, as the fields of a Place.
cv::Vec3f learn_place(const std::vector<cv::Point2f>& softness_and_excess) {
    std::vector<float> excesses;
    excesses.reserve(softness_and_excess.size());
    for (const cv::Point2f sample : softness_and_excess) {
        excesses.push_back(sample.y);
    }
    const bool enough = excesses.size() >= samples_to_tell_scatter;
    const float middle = enough ? median(excesses) : 0;
    const float scatter = enough ? std::max(robust_sigma(std::move(excesses)), FLT_EPSILON) : 0;
    // These first terms keep the line level, and at the middle, until there are samples to move it.
    cv::Matx22f normal(0.5F, 0, 0, 0.02F);
    cv::Vec2f moments;
    for (const auto [softness, excess] : softness_and_excess) {
        if (!enough || std::abs(excess - middle) <= sigmas_to_leave_out * scatter) {
            normal += cv::Matx22f(1, softness, softness, softness * softness);
            moments += cv::Vec2f(1, softness) * (excess - middle);
        }
    }
    const cv::Vec2f line = normal.solve(moments, cv::DECOMP_LU);
    return {middle + line[0], line[1], scatter};
}

}  // namespace

DotTexture::DotTexture(const std::vector<Sample>& samples, int learnt_bits, int bits)
    : bits_(bits), places_(std::size_t{1} << (2 * bits)) {
    cv::Mat3f learnt(1 << learnt_bits, 1 << learnt_bits);
    std::vector<std::vector<cv::Point2f>> seen(learnt.total());
    for (const Sample& sample : samples) {
        seen[index_of(sample.at, learnt_bits)].emplace_back(sample.softness, sample.excess);
    }
    std::transform(seen.begin(), seen.end(), learnt[0], learn_place);
    cv::resize(learnt, learnt, {1 << bits, 1 << bits});
    std::transform(learnt[0], learnt[0] + learnt.total(), places_.begin(), [](const cv::Vec3f& fields) {
        return Place{fields[0], fields[1], fields[2]};
    });
}

}  // namespace panelcheck::vision
