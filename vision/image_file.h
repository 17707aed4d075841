#pragma once

#include <filesystem>
#include <string>

#include "vision/formats/formats.h"

namespace panelcheck::vision {

constexpr std::int64_t max_frame_pixels = 200'000'000;

/// PNG, TIFF, PGM, PPM, JPEG or BMP. Throws InputError for bytes that are truncated, damaged, of another kind, or
/// (before decoding them) of more pixels than that.
StoredImage decode_image(std::string_view bytes, std::int64_t most_pixels = max_frame_pixels);

/// The same for a file, which the error names.
StoredImage read_stored_image(const std::filesystem::path& path);

/// The pixels, raised to that many bits where the file's own full scale is lower; 8-bit files stay so.
cv::Mat at_full_scale(const StoredImage& image, int bits = 16);

/// As a viewer shows the file: turned as its tags say, and on the whole scale of its depth.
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
