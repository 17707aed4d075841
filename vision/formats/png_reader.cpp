#include <array>
#include <cmath>
#include <cstdio>

#include <png.h>

#include "vision/formats/formats.h"

namespace panelcheck::vision {
namespace {

class PngReader {
public:
    explicit PngReader(std::string_view bytes)
        : rest_(bytes),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, const char*) {})),
          info_(png_create_info_struct(png_)) {
        png_set_read_fn(png_, this, supply);
        png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    }
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;

    StoredImage read(std::int64_t most_pixels) {
        const bool begun = survives(landing_, [this] { png_read_info(png_, info_); });
        const png_uint_32 width = png_get_image_width(png_, info_);
        const png_uint_32 height = png_get_image_height(png_, info_);
        if (width > 0) {
            require_size_within(width, height, most_pixels);
        }
        int passes = 1;
        require(begun && survives(landing_, [&] {
                    png_set_expand(png_);  // palettes, greys of under 8 bits, and a transparent colour
                    passes = png_set_interlace_handling(png_);
                    png_read_update_info(png_, info_);
                }));
        cv::Mat samples(
            static_cast<int>(height), static_cast<int>(width),
            CV_MAKETYPE(png_get_bit_depth(png_, info_) == 8 ? CV_8U : CV_16U, png_get_channels(png_, info_)));
        require(survives(landing_, [&] {
            for (int pass = 0; pass < passes; ++pass) {
                for (int y = 0; y < samples.rows; ++y) {
                    png_read_row(png_, samples.ptr(y), nullptr);
                }
            }
            png_read_end(png_, info_);
        }));
        swap_with_big_endian(samples);
        StoredImage image = from_samples(samples);
        read_tags(image);
        return image;
    }

private:
    static void on_error(png_structp png, const char* message) {
        auto& reader = *static_cast<PngReader*>(png_get_error_ptr(png));
        std::snprintf(reader.error_.data(), reader.error_.size(), "%s", message);
        std::longjmp(reader.landing_, 1);
    }

    static void supply(png_structp png, png_bytep to, std::size_t count) {
        auto& reader = *static_cast<PngReader*>(png_get_io_ptr(png));
        if (count > reader.rest_.size()) {
            reader.truncated_ = true;
            png_error(png, "");
        }
        reader.rest_.remove_prefix(reader.rest_.copy(reinterpret_cast<char*>(to), count));
    }

    void require(bool sound) const {
        if (truncated_) {
            refuse_truncated();
        }
        if (!sound) {
            refuse_damaged(error_.data());
        }
    }

    /// From the weakest word on the curve to the strongest. libpng gives an sRGB chunk as its gamma.
    void read_tags(StoredImage& image) const {
        png_bytep data = nullptr;
        png_uint_32 size = 0;
        if (png_get_eXIf_1(png_, info_, &size, &data) != 0) {
            read_exif({reinterpret_cast<const char*>(data), size}, image);
        }
        if (double gamma = 0; png_get_gAMA(png_, info_, &gamma) != 0) {
            image.curve = curve_through(std::pow(0.5, 1 / gamma));
        }
        png_charp name = nullptr;
        if (int compression = 0; png_get_iCCP(png_, info_, &name, &compression, &data, &size) != 0) {
            read_colour_profile({reinterpret_cast<const char*>(data), size}, image);
        }
    }

    std::string_view rest_;
    bool truncated_ = false;
    std::array<char, 200> error_{};
    std::jmp_buf landing_{};
    png_structp png_;
    png_infop info_;
};

}  // namespace

StoredImage decode_png(std::string_view bytes, std::int64_t most_pixels) {
    return PngReader(bytes).read(most_pixels);
}

}  // namespace panelcheck::vision
