#pragma once

#include <csetjmp>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <opencv2/core/mat.hpp>

#include "vision/encoding.h"

// Each format is read by its own library. A decoder throws InputError with the cause alone; its caller names the file.
namespace panelcheck::vision {

/// An image as its file holds it, with what the file says of it.
struct StoredImage {
    cv::Mat pixels;       // 8 or 16 bits; grey, or blue, green and red
    cv::Mat alpha;        // of the same depth; empty when the file has none
    int white = 0;        // the value of full scale, which may be less than the depth holds
    int orientation = 1;  // as EXIF numbers it: how a viewer turns the pixels
    std::optional<ToneCurve> curve;
};

/// `most_pixels` is checked before any pixel is decoded.
StoredImage decode_png(std::string_view bytes, std::int64_t most_pixels);
StoredImage decode_jpeg(std::string_view bytes, std::int64_t most_pixels);
StoredImage decode_tiff(std::string_view bytes, std::int64_t most_pixels);
StoredImage decode_netpbm(std::string_view bytes, std::int64_t most_pixels);
StoredImage decode_bmp(std::string_view bytes, std::int64_t most_pixels);

/// Of grey or colour pixels. JPEG takes only 8 bits, and PGM only grey.
std::string encode_png(const cv::Mat& image);
std::string encode_jpeg(const cv::Mat& image, int quality);
std::string encode_tiff(const cv::Mat& image);
std::string encode_pgm(const cv::Mat& image);

// What the decoders share.

void require_size_within(std::int64_t width, std::int64_t height, std::int64_t most_pixels);
[[noreturn]] void refuse_truncated();
/// `detail` is the library's own account.
[[noreturn]] void refuse_damaged(const std::string& detail);

/// From samples in a file's order: grey or red, green and blue, then any alpha.
StoredImage from_samples(const cv::Mat& samples);
/// With 16-bit samples turned from the machine's byte order to the high byte first, or back.
void swap_with_big_endian(cv::Mat& samples);
/// As a viewer shows pixels that have that orientation.
cv::Mat turned_upright(const cv::Mat& pixels, int orientation);

/// Each sets what the tag tells, and passes over one that it cannot read.
void read_exif(std::string_view tiff_block, StoredImage& image);
void read_colour_profile(std::string_view profile, StoredImage& image);
/// The curve that gives this share of full light at half of full scale.
ToneCurve curve_through(double light_at_half);

/// Runs calls of a C library that reports an error by jumping to `landing`; false when it did. The jump skips
/// destructors, so `calls` must make nothing that has one.
template <typename Calls>
bool survives(std::jmp_buf& landing, const Calls& calls) {
    if (setjmp(landing) != 0) {
        return false;
    }
    calls();
    return true;
}

}  // namespace panelcheck::vision
