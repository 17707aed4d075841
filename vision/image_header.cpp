#include "vision/image_header.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

namespace panelcheck::vision {
namespace {

using namespace std::string_view_literals;

/// Numbers of a binary file. One that lies past the end is 0.
struct Numbers {
    std::string_view bytes;
    bool big_endian = true;

    bool holds(std::uint64_t offset, std::uint64_t size) const {
        return offset <= bytes.size() && size <= bytes.size() - offset;
    }

    std::uint64_t at(std::uint64_t offset, unsigned size) const {
        std::uint64_t value = 0;
        for (unsigned i = 0; i < size && holds(offset, size); ++i) {
            value = value << 8U | static_cast<std::uint8_t>(bytes[offset + (big_endian ? i : size - 1 - i)]);
        }
        return value;
    }
};

ImageHeader png_header(std::string_view bytes) {
    const Numbers file{bytes};
    ImageHeader header{file.at(16, 4), file.at(20, 4)};
    for (std::uint64_t chunk = 8; !header.complete && file.holds(chunk, 12); chunk += 12 + file.at(chunk, 4)) {
        header.complete = bytes.substr(chunk + 4, 4) == "IEND";
    }
    return header;
}

ImageHeader jpeg_header(std::string_view bytes) {
    const Numbers file{bytes};
    ImageHeader header;
    for (std::uint64_t at = 2; file.holds(at, 4);) {
        const std::uint64_t marker = file.at(at + 1, 1);
        if (file.at(at, 1) != 0xFF || marker == 0xFF || marker == 0) {
            ++at;
            continue;
        }
        if (marker == 0xDA) {  // the coded data, in which 0xFF is always escaped
            header.complete = bytes.find("\xFF\xD9"sv, at) != std::string_view::npos;
            break;
        }
        if (marker >= 0xC0 && marker <= 0xCF && marker != 0xC4 && marker != 0xC8 && marker != 0xCC) {
            header.height = std::max(header.height, file.at(at + 5, 2));
            header.width = std::max(header.width, file.at(at + 7, 2));
        }
        const bool bare = marker == 0x01 || (marker >= 0xD0 && marker <= 0xD8);
        at += 2 + (bare ? 0 : file.at(at + 2, 2));
    }
    return header;
}

ImageHeader netpbm_header(std::string_view bytes) {
    std::array<std::uint64_t, 3> fields{};  // width, height, largest value
    std::size_t at = 2;
    const auto digit_here = [&] { return at < bytes.size() && std::isdigit(static_cast<unsigned char>(bytes[at])); };
    for (std::uint64_t& field : fields) {
        while (at < bytes.size() && !digit_here()) {
            at = bytes[at] == '#' ? std::min(bytes.find_first_of("\r\n", at), bytes.size()) : at + 1;
        }
        for (; digit_here(); ++at) {
            field = std::min<std::uint64_t>(field * 10 + (bytes[at] - '0'), 1'000'000'000);
        }
    }
    const bool binary = bytes[1] >= '5';
    const std::uint64_t channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
    const std::uint64_t least = fields[0] * fields[1] * channels * (binary && fields[2] > 255 ? 2 : 1);
    return {fields[0], fields[1], Numbers{bytes}.holds(at + 1, least)};
}

/// The values of one entry of a TIFF directory. `word` is 4 bytes, or 8 in BigTIFF.
std::vector<std::uint64_t> tiff_values(const Numbers& file, std::uint64_t entry, unsigned word) {
    const std::uint64_t type = file.at(entry + 2, 2);
    const unsigned size = type == 1 || type == 6 ? 1 : type == 3 || type == 8 ? 2 : type >= 16 ? 8 : 4;
    const std::uint64_t count = std::min<std::uint64_t>(file.at(entry + 4, word), 1U << 20U);
    const std::uint64_t first = count * size <= word ? entry + 4 + word : file.at(entry + 4 + word, word);
    std::vector<std::uint64_t> values;
    for (std::uint64_t i = 0; i < count && file.holds(first, count * size); ++i) {
        values.push_back(file.at(first + i * size, size));
    }
    return values;
}

ImageHeader tiff_header(std::string_view bytes) {
    enum Tag { width = 256, height = 257, strips = 273, strip_sizes = 279, tiles = 324, tile_sizes = 325 };
    const Numbers file{bytes, bytes[0] == 'M'};
    const unsigned word = file.at(2, 2) == 43 ? 8 : 4;
    const unsigned count_size = word == 8 ? 8 : 2;
    const std::uint64_t directory = file.at(word, word);
    const std::uint64_t entries = std::min<std::uint64_t>(file.at(directory, count_size), 512);
    ImageHeader header;
    std::vector<std::uint64_t> starts;
    std::vector<std::uint64_t> sizes;
    for (std::uint64_t i = 0; i < entries; ++i) {
        const std::uint64_t entry = directory + count_size + i * (4 + 2 * word);
        const std::uint64_t tag = file.at(entry, 2);
        if (tag == width || tag == height) {
            std::uint64_t& side = tag == width ? header.width : header.height;
            for (const std::uint64_t value : tiff_values(file, entry, word)) {
                side = std::max(side, value);
            }
        } else if (tag == strips || tag == tiles) {
            starts = tiff_values(file, entry, word);
        } else if (tag == strip_sizes || tag == tile_sizes) {
            sizes = tiff_values(file, entry, word);
        }
    }
    header.complete = !starts.empty() && starts.size() == sizes.size();
    for (std::size_t i = 0; header.complete && i < starts.size(); ++i) {
        header.complete = file.holds(starts[i], sizes[i]);
    }
    return header;
}

}  // namespace

std::optional<ImageHeader> read_image_header(std::string_view bytes) {
    const auto begins = [&](std::initializer_list<std::string_view> signatures) {
        return std::any_of(signatures.begin(), signatures.end(), [&](auto start) { return bytes.starts_with(start); });
    };
    if (begins({"\x89PNG"sv})) {
        return png_header(bytes);
    }
    if (begins({"\xFF\xD8"sv})) {
        return jpeg_header(bytes);
    }
    if (begins({"P2"sv, "P3"sv, "P5"sv, "P6"sv})) {
        return netpbm_header(bytes);
    }
    if (begins({"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv})) {
        return tiff_header(bytes);
    }
    return std::nullopt;
}

}  // namespace panelcheck::vision
