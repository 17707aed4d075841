#include <array>
#include <cstdio>
#include <cstdlib>

#include <jpeglib.h>
#include <opencv2/imgproc.hpp>
// Only after jpeglib.h does this number the messages as the library does.
#include <jerror.h>

#include "vision/formats/formats.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;
constexpr int profile_marker = JPEG_APP0 + 2;

/// Ends a call of libjpeg at an error, and at any warning after which it would make pixels up.
struct JpegErrors : jpeg_error_mgr {
    JpegErrors() : jpeg_error_mgr() {
        jpeg_std_error(this);
        error_exit = [](j_common_ptr jpeg) {
            auto& errors = *static_cast<JpegErrors*>(jpeg->err);
            errors.format_message(jpeg, errors.text.data());
            std::longjmp(errors.landing, 1);
        };
        emit_message = [](j_common_ptr jpeg, int /*level*/) {
            const int code = jpeg->err->msg_code;
            if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
                code == JWRN_ARITH_BAD_CODE || code == JWRN_MUST_RESYNC || code == JWRN_BOGUS_PROGRESSION) {
                jpeg->err->error_exit(jpeg);
            }
        };
    }

    std::jmp_buf landing{};
    std::array<char, JMSG_LENGTH_MAX> text{};
};

class JpegReader {
public:
    JpegReader() { jpeg_.err = &errors_; }
    ~JpegReader() {
        jpeg_destroy_decompress(&jpeg_);
        std::free(profile_);
    }
    JpegReader(const JpegReader&) = delete;
    JpegReader& operator=(const JpegReader&) = delete;

    StoredImage read(std::string_view bytes, std::int64_t most_pixels) {
        const bool begun = survives(errors_.landing, [&] {
            jpeg_create_decompress(&jpeg_);
            jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
            jpeg_save_markers(&jpeg_, exif_marker, 0xFFFF);
            jpeg_save_markers(&jpeg_, profile_marker, 0xFFFF);
            jpeg_read_header(&jpeg_, TRUE);
            jpeg_read_icc_profile(&jpeg_, &profile_, &profile_size_);
        });
        if (jpeg_.image_width > 0) {
            require_size_within(jpeg_.image_width, jpeg_.image_height, most_pixels);
        }
        require(begun);
        StoredImage image{.white = 255};
        read_tags(image);
        const int channels = jpeg_.num_components == 2 ? 3 : std::min(jpeg_.num_components, 4);
        jpeg_.out_color_space = channels == 1 ? JCS_GRAYSCALE : channels == 3 ? JCS_EXT_BGR : JCS_CMYK;
        image.pixels.create(static_cast<int>(jpeg_.image_height), static_cast<int>(jpeg_.image_width),
                            CV_8UC(channels));
        require(survives(errors_.landing, [&] {
            jpeg_start_decompress(&jpeg_);
            while (jpeg_.output_scanline < jpeg_.output_height) {
                JSAMPROW row = image.pixels.ptr(static_cast<int>(jpeg_.output_scanline));
                jpeg_read_scanlines(&jpeg_, &row, 1);
            }
            jpeg_finish_decompress(&jpeg_);
        }));
        if (channels == 4) {  // inks, which are stored as the light that they leave
            const StoredImage inks = from_samples(image.pixels);
            cv::Mat black;
            cv::cvtColor(inks.alpha, black, cv::COLOR_GRAY2BGR);
            image.pixels = cv::Mat(inks.pixels.mul(black, 1.0 / 255));
        }
        return image;
    }

private:
    void require(bool sound) const {
        if (!sound && errors_.msg_code == JWRN_JPEG_EOF) {
            refuse_truncated();
        }
        if (!sound) {
            refuse_damaged(errors_.text.data());
        }
    }

    void read_tags(StoredImage& image) const {
        constexpr std::string_view exif_start("Exif\0\0", 6);
        for (jpeg_saved_marker_ptr marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
            const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
            if (marker->marker == exif_marker && data.starts_with(exif_start)) {
                read_exif(data.substr(exif_start.size()), image);
            }
        }
        if (profile_ != nullptr) {
            read_colour_profile({reinterpret_cast<const char*>(profile_), profile_size_}, image);
        }
    }

    JpegErrors errors_;
    jpeg_decompress_struct jpeg_{};
    JOCTET* profile_ = nullptr;
    unsigned profile_size_ = 0;
};

}  // namespace

StoredImage decode_jpeg(std::string_view bytes, std::int64_t most_pixels) {
    return JpegReader().read(bytes, most_pixels);
}

std::string encode_jpeg(const cv::Mat& image, int quality) {
    cv::Mat samples;
    image.convertTo(samples, CV_8U, image.depth() == CV_8U ? 1 : 1 / 257.0);
    JpegErrors errors;
    jpeg_compress_struct jpeg{};
    jpeg.err = &errors;
    unsigned char* written = nullptr;
    unsigned long size = 0;
    const bool done = survives(errors.landing, [&] {
        jpeg_create_compress(&jpeg);
        jpeg_mem_dest(&jpeg, &written, &size);
        jpeg.image_width = samples.cols;
        jpeg.image_height = samples.rows;
        jpeg.input_components = samples.channels();
        jpeg.in_color_space = samples.channels() == 1 ? JCS_GRAYSCALE : JCS_EXT_BGR;
        jpeg_set_defaults(&jpeg);
        jpeg_set_quality(&jpeg, quality, TRUE);
        jpeg_start_compress(&jpeg, TRUE);
        for (int y = 0; y < samples.rows; ++y) {
            JSAMPROW row = samples.ptr(y);
            jpeg_write_scanlines(&jpeg, &row, 1);
        }
        jpeg_finish_compress(&jpeg);
    });
    jpeg_destroy_compress(&jpeg);
    std::string bytes = done ? std::string(reinterpret_cast<const char*>(written), size) : "";
    std::free(written);
    if (!done) {
        throw StationError(std::string("the picture could not be encoded as JPEG: ") + errors.text.data());
    }
    return bytes;
}

}  // namespace panelcheck::vision
