#include <bit>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/formats/formats.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {

void require_size_within(std::int64_t width, std::int64_t height, std::int64_t most_pixels) {
    if (width < 1 || height < 1) {
        refuse_damaged("it has no pixels");
    }
    if (width > most_pixels / height) {
        throw InputError(fmt::format("{} x {} pixels is more than the {} megapixels that a frame may have", width,
                                     height, most_pixels / 1'000'000));
    }
}

void refuse_truncated() {
    throw InputError("the image is truncated; copy or capture it again");
}

void refuse_damaged(const std::string& detail) {
    throw InputError(fmt::format("the image is damaged and cannot be decoded ({}); copy or capture it again", detail));
}

StoredImage from_samples(const cv::Mat& samples) {
    StoredImage image{.white = samples.depth() == CV_8U ? 255 : 65535};
    if (samples.channels() % 2 == 0) {
        cv::extractChannel(samples, image.alpha, samples.channels() - 1);
    }
    if (samples.channels() == 1) {
        image.pixels = samples;
    } else if (samples.channels() == 2) {
        cv::extractChannel(samples, image.pixels, 0);
    } else {
        cv::cvtColor(samples, image.pixels, samples.channels() == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGR);
    }
    return image;
}

void swap_with_big_endian(cv::Mat& samples) {
    if (samples.depth() != CV_16U || std::endian::native == std::endian::big) {
        return;
    }
    for (int y = 0; y < samples.rows; ++y) {
        auto* row = samples.ptr<std::uint16_t>(y);
        std::transform(row, row + samples.cols * samples.channels(), row,
                       [](std::uint16_t value) { return static_cast<std::uint16_t>(value << 8U | value >> 8U); });
    }
}

cv::Mat turned_upright(const cv::Mat& pixels, int orientation) {
    if (orientation < 2 || orientation > 8 || pixels.empty()) {
        return pixels;
    }
    // 5 to 8 are 1 to 4 with rows for columns. OpenCV's codes are for: left to right, both ways, top to bottom.
    constexpr std::array flips{1, -1, 0};
    cv::Mat upright = orientation > 4 ? cv::Mat(pixels.t()) : pixels.clone();
    if (const int flip = (orientation - 1) % 4; flip > 0) {
        cv::flip(upright, upright, flips.at(flip - 1));
    }
    return upright;
}

}  // namespace panelcheck::vision
