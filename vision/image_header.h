#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace panelcheck::vision {

/// What an image file says of itself, read without decoding it.
struct ImageHeader {
    std::uint64_t width = 0;
    std::uint64_t height = 0;
    bool complete = false;  // decoders fill in what a truncated file lacks, so they cannot be asked
};

/// Nothing for bytes that do not begin as PNG, TIFF, PGM, PPM or JPEG.
std::optional<ImageHeader> read_image_header(std::string_view bytes);

}  // namespace panelcheck::vision
