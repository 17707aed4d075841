#pragma once

#include <filesystem>
#include <string>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

constexpr long long max_frame_pixels = 200'000'000;

/// A PNG, TIFF, PGM or JPEG file as 8 or 16 bits, grey or colour. Throws InputError, naming the file, for one that is
/// absent, truncated, of another kind, or (before decoding it) larger than max_frame_pixels.
cv::Mat read_image(const std::filesystem::path& path);

/// The bytes of a file of that suffix: ".png", ".jpg", ".tiff" or ".pgm". Throws InputError for any other.
std::string encode_image(const cv::Mat& image, const std::string& suffix);

/// The suffix picks the format.
void write_image(const std::filesystem::path& path, const cv::Mat& image);

/// Throws InputError when writing to `path` would replace `source`.
void refuse_overwriting(const std::filesystem::path& path, const std::filesystem::path& source);

/// With its parents, for images to go in. Throws InputError when it cannot be made.
void create_folder(const std::filesystem::path& folder);

}  // namespace panelcheck::vision
