#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace panelcheck::vision {

/// Camera pixels to a side of one bin of a reduced frame.
constexpr int bin_px = 4;

/// The loops that touch every pixel. A stride counts samples, not bytes.
struct Kernels {
    /// `count` sums of 4 x 4 pixels, each times `scale`.
    void (*bin_8)(const std::uint8_t* top, std::size_t stride, int count, float scale, float* out);
    void (*bin_16)(const std::uint16_t* top, std::size_t stride, int count, float scale, float* out);
    /// The sum of a box of at most 256 x 256 pixels.
    std::uint32_t (*sum_8)(const std::uint8_t* top, std::size_t stride, int width, int height);
    std::uint32_t (*sum_16)(const std::uint16_t* top, std::size_t stride, int width, int height);
    /// At each place, the median of the nine rows.
    void (*median_9)(const std::array<const float*, 9>& rows, int count, float* out);
    /// Interpolates at `count` places from (x, y) on, in steps of (dx, dy). They must lie a pixel inside the image.
    void (*sample_line)(const float* image, int stride, float x, float y, float dx, float dy, int count, float* out);
};

/// Written to be read, and the measure of the others.
const Kernels& plain_kernels();

/// The fastest that this processor runs. They give the same bits as the plain ones.
const Kernels& kernels();

}  // namespace panelcheck::vision
