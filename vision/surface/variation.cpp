#include "vision/surface/variation.h"

#include "vision/signal/large_image.h"
#include "vision/signal/parallel.h"
#include "vision/signal/spaced_median.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

/// The nearest place that has all of its nine samples within `count`, and this one among them.
int with_whole_window(int at, int count, int spacing) {
    const int before = std::max(4 * spacing - at, 0);
    const int after = std::max(at + 4 * spacing - (count - 1), 0);
    return at + ((before + spacing - 1) / spacing - (after + spacing - 1) / spacing) * spacing;
}

}  // namespace

float gain_over(const cv::Mat1f& light, const cv::Mat1f& ideal) {
    constexpr int count = 1000;
    std::vector<float> gains = sample_of(light, count);
    const std::vector<float> ideals = sample_of(ideal, count);
    std::transform(gains.begin(), gains.end(), ideals.begin(), gains.begin(), [](float seen, float sound) {
        return std::max(seen, least_departure) / std::max(sound, least_departure);
    });
    return median(gains);
}

void find_excess(const cv::Mat1f& seen, const cv::Mat1f& ideal, float gain, Light light, cv::Mat1f& excess) {
    for_each_row(seen.rows, [&, gain, light](int y) {
        std::transform(seen[y], seen[y] + seen.cols, ideal[y], excess[y], [gain, light](float own, float sound) {
            return (own - gain * sound) / excess_unit(light, gain * sound);
        });
    });
}

cv::Mat1f long_part_of(const cv::Mat1f& excess, double cell_mm) {
    const auto spacing_in = [&](int count) { return std::clamp(cvRound(sample_spacing_mm / cell_mm), 1, count / 9); };
    const int across = spacing_in(excess.cols);
    const int down = spacing_in(excess.rows);
    cv::Mat1f part = large_image(excess.size());
    for_each_row(excess.rows, [&](int y) {
        const int width = excess.cols;
        float* __restrict along = part[y];
        median_across(excess[y], {0, width}, across, along);
        for (int i = 0; i < 4 * across; ++i) {
            along[i] = along[with_whole_window(i, width, across)];
            along[width - 1 - i] = along[with_whole_window(width - 1 - i, width, across)];
        }
        std::vector<float> other(width);
        median_down(excess, with_whole_window(y, excess.rows, down), {0, excess.rows}, {0, width}, down, other.data());
        const float* own = excess[y];
        for (int x = 0; x < width; ++x) {
            const float low = std::min(along[x], other[x]);
            const float high = std::max(along[x], other[x]);
            along[x] = std::min(std::max(own[x], low), high);
        }
    });
    return part;
}

Relief relief_at(const cv::Mat1f& ground, cv::Point cell) {
    Relief relief{ground(cell), ground(cell)};
    for (int y = std::max(cell.y - 1, 0); y <= std::min(cell.y + 1, ground.rows - 1); ++y) {
        for (int x = std::max(cell.x - 1, 0); x <= std::min(cell.x + 1, ground.cols - 1); ++x) {
            relief = {std::min(relief.low, ground(y, x)), std::max(relief.high, ground(y, x))};
        }
    }
    return relief;
}

}  // namespace panelcheck::vision
