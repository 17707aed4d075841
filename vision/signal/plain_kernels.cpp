#include <algorithm>

#include "vision/signal/kernels.h"

namespace panelcheck::vision {
namespace {

template <typename Sample>
std::uint32_t sum(const Sample* top, std::size_t stride, int width, int height) {
    std::uint32_t total = 0;
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            total += top[y * stride + x];
        }
    }
    return total;
}

template <typename Sample>
void bin(const Sample* top, std::size_t stride, int count, float scale, float* out) {
    for (int i = 0; i < count; ++i) {
        out[i] = scale * static_cast<float>(sum(top + i * bin_px, stride, bin_px, bin_px));
    }
}

void plain_median_9(const std::array<const float*, 9>& rows, int count, float* out) {
    for (int i = 0; i < count; ++i) {
        std::array<float, 9> values{};
        std::transform(rows.begin(), rows.end(), values.begin(), [i](const float* row) { return row[i]; });
        std::nth_element(values.begin(), values.begin() + 4, values.end());
        out[i] = values[4];
    }
}

void plain_sample_line(const float* image, int stride, float x, float y, float dx, float dy, int count, float* out) {
    for (int i = 0; i < count; ++i) {
        const float at_x = x + dx * static_cast<float>(i);
        const float at_y = y + dy * static_cast<float>(i);
        const int left = static_cast<int>(at_x);
        const int top = static_cast<int>(at_y);
        const float* corner = image + top * stride + left;
        const float across = at_x - static_cast<float>(left);
        const float above = corner[0] + across * (corner[1] - corner[0]);
        const float below = corner[stride] + across * (corner[stride + 1] - corner[stride]);
        out[i] = above + (at_y - static_cast<float>(top)) * (below - above);
    }
}

}  // namespace

const Kernels& plain_kernels() {
    static constexpr Kernels plain{bin<std::uint8_t>,  bin<std::uint16_t>, sum<std::uint8_t>,
                                   sum<std::uint16_t>, plain_median_9,     plain_sample_line};
    return plain;
}

}  // namespace panelcheck::vision
