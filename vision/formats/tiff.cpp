#include <array>
#include <cstdio>
#include <memory>
#include <vector>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>
#include <tiffio.h>

#include "vision/formats/formats.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

/// libtiff's handle on a file in memory.
class TiffFile {
public:
    /// To read those bytes.
    TiffFile(std::string_view bytes, std::int64_t most_bytes_at_once) : bytes_(bytes) {
        open("rm", most_bytes_at_once);
    }
    /// To write.
    TiffFile() { open("w", 0); }
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;

    TIFF* handle() const { return tiff_.get(); }
    std::string written() const { return written_; }

    template <typename Value>
    Value field(std::uint32_t tag, Value otherwise = {}) const {
        TIFFGetFieldDefaulted(handle(), tag, &otherwise);
        return otherwise;
    }

    void require(bool sound) const {
        if (!sound && overrun_) {
            refuse_truncated();
        }
        if (!sound) {
            refuse_damaged(error_.data());
        }
    }

private:
    static TiffFile& of(thandle_t file) { return *static_cast<TiffFile*>(file); }

    static tmsize_t read(thandle_t handle, void* to, tmsize_t count) {
        TiffFile& file = of(handle);
        const auto copied = static_cast<tmsize_t>(
            file.bytes_.copy(static_cast<char*>(to), count, std::min(file.place_, file.bytes_.size())));
        file.place_ += copied;
        file.overrun_ = file.overrun_ || copied < count;
        return copied;
    }

    static tmsize_t write(thandle_t handle, void* from, tmsize_t count) {
        TiffFile& file = of(handle);
        file.written_.resize(std::max(file.written_.size(), file.place_));
        file.bytes_ = file.written_.replace(file.place_, count, static_cast<const char*>(from), count);
        file.place_ += count;
        return count;
    }

    static toff_t seek(thandle_t handle, toff_t offset, int from) {
        TiffFile& file = of(handle);
        return file.place_ = offset + (from == SEEK_CUR ? file.place_ : from == SEEK_END ? file.bytes_.size() : 0);
    }

    [[gnu::format(printf, 4, 0)]] static int note_error(TIFF*, void* file, const char*, const char* format,
                                                        va_list values) {
        std::vsnprintf(of(file).error_.data(), of(file).error_.size(), format, values);
        return 1;
    }

    void open(const char* mode, std::int64_t most_bytes_at_once) {
        const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                       TIFFOpenOptionsFree);
        TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), most_bytes_at_once);
        TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note_error, this);
        TIFFOpenOptionsSetWarningHandlerExtR(
            options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
        tiff_.reset(TIFFClientOpenExt(
            "TIFF", mode, this, read, write, seek, [](thandle_t) { return 0; },
            [](thandle_t file) -> toff_t { return of(file).bytes_.size(); }, nullptr, nullptr, options.get()));
        require(tiff_ != nullptr);
    }

    std::string written_;
    std::string_view bytes_;
    std::size_t place_ = 0;
    bool overrun_ = false;
    std::array<char, 200> error_{};
    std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

/// Goes to the one page that is no thumbnail.
void turn_to_page(const TiffFile& file) {
    std::vector<tdir_t> pages;
    do {
        if ((file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
            pages.push_back(TIFFCurrentDirectory(file.handle()));
        }
    } while (pages.size() < 2 && TIFFReadDirectory(file.handle()) != 0);
    if (pages.size() > 1) {
        throw InputError("the TIFF has several pages; save each frame as a file of its own");
    }
    file.require(TIFFSetDirectory(file.handle(), pages.empty() ? 0 : pages.front()) != 0);
}

/// One row of samples of 9 to 15 bits, which lie end to end with the high bit first.
void unpack_row(const std::uint8_t* packed, unsigned bits, std::uint16_t* samples, int count) {
    std::uint32_t held = 0;
    unsigned held_bits = 0;
    for (int i = 0; i < count; ++i, held_bits -= bits) {
        for (; held_bits < bits; held_bits += 8) {
            held = held << 8U | *packed++;
        }
        samples[i] = static_cast<std::uint16_t>(held >> (held_bits - bits) & ((1U << bits) - 1));
    }
}

/// One plane, or all the samples where they lie pixel by pixel. A strip is taken as a tile of the image's width.
cv::Mat read_plane(const TiffFile& file, cv::Size size, unsigned bits, int channels, std::uint16_t plane,
                   std::int64_t most_pixels) {
    TIFF* tiff = file.handle();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::uint32_t width = tiled ? file.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : size.width;
    const std::uint32_t height =
        tiled ? file.field<std::uint32_t>(TIFFTAG_TILELENGTH)
              : std::min<std::uint32_t>(file.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), size.height);
    require_size_within(width, height, most_pixels);
    const std::size_t row_bytes = (std::size_t{width} * channels * bits + 7) / 8;
    std::vector<std::uint8_t> block(row_bytes * height);
    cv::Mat samples(size, CV_MAKETYPE(bits == 8 ? CV_8U : CV_16U, channels));
    for (int top = 0; top < size.height; top += static_cast<int>(height)) {
        for (int left = 0; left < size.width; left += static_cast<int>(width)) {
            cv::Mat part =
                samples(cv::Rect(left, top, static_cast<int>(width), static_cast<int>(height)) & cv::Rect({}, size));
            const auto wanted = static_cast<tmsize_t>(row_bytes * part.rows);
            file.require(
                wanted ==
                (tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block.data(), wanted)
                       : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block.data(), wanted)));
            for (int y = 0; y < part.rows; ++y) {
                if (bits % 8 == 0) {
                    std::copy_n(&block[row_bytes * y], part.cols * part.elemSize(), part.ptr(y));
                } else {
                    unpack_row(&block[row_bytes * y], bits, part.ptr<std::uint16_t>(y), part.cols * channels);
                }
            }
        }
    }
    return samples;
}

StoredImage read_samples(const TiffFile& file, cv::Size size, unsigned bits, int channels, std::int64_t most_pixels) {
    const bool planar = file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    std::vector<cv::Mat> planes(planar ? channels : 1);
    for (std::size_t plane = 0; plane < planes.size(); ++plane) {
        planes[plane] =
            read_plane(file, size, bits, planar ? 1 : channels, static_cast<std::uint16_t>(plane), most_pixels);
    }
    cv::Mat samples = planes.front();
    if (planes.size() > 1) {
        cv::merge(planes, samples);
    }
    StoredImage image = from_samples(samples);
    image.white = (1 << bits) - 1;
    if (file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) == PHOTOMETRIC_MINISWHITE) {
        image.pixels = cv::Scalar::all(image.white) - image.pixels;
    }
    return image;
}

/// Palettes, inks, luminance with chroma, and greys of under 8 bits: libtiff draws them all in 8-bit colour.
StoredImage read_drawn(const TiffFile& file, cv::Size size, bool grey) {
    std::vector<std::uint32_t> drawn(size.area());
    file.require(TIFFReadRGBAImageOriented(file.handle(), size.width, size.height, drawn.data(),
                                           file.field<std::uint16_t>(TIFFTAG_ORIENTATION), 1) != 0);
    cv::Mat4b samples(size);
    std::transform(drawn.begin(), drawn.end(), samples[0], [](std::uint32_t pixel) {
        return cv::Vec4b(cv::Vec<std::uint32_t, 4>(TIFFGetR(pixel), TIFFGetG(pixel), TIFFGetB(pixel), TIFFGetA(pixel)));
    });
    StoredImage image = from_samples(samples);
    if (grey) {
        cv::cvtColor(image.pixels, image.pixels, cv::COLOR_BGR2GRAY);
    }
    return image;
}

}  // namespace

StoredImage decode_tiff(std::string_view bytes, std::int64_t most_pixels) {
    constexpr int most_bytes_a_pixel = 8;
    const TiffFile file(bytes, most_pixels * most_bytes_a_pixel);
    turn_to_page(file);
    const auto width = file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    require_size_within(width, height, most_pixels);
    const cv::Size size(static_cast<int>(width), static_cast<int>(height));
    const auto bits = file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const auto format = file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    if (bits > 16 || (format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID)) {
        throw InputError("its samples are not whole numbers of 8 to 16 bits");
    }
    const auto channels = file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    const auto photometric = file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    const bool grey = photometric == PHOTOMETRIC_MINISBLACK || photometric == PHOTOMETRIC_MINISWHITE;
    const bool plain = bits >= 8 && channels <= 4 && (grey || photometric == PHOTOMETRIC_RGB);
    StoredImage image = plain ? read_samples(file, size, bits, channels, most_pixels) : read_drawn(file, size, grey);

    // A TIFF's orientation is the order in which its pixels are stored, so every reader applies it.
    const auto orientation = file.field<std::uint16_t>(TIFFTAG_ORIENTATION);
    image.pixels = turned_upright(image.pixels, orientation);
    image.alpha = turned_upright(image.alpha, orientation);
    const char* profile = nullptr;
    if (std::uint32_t length = 0; TIFFGetField(file.handle(), TIFFTAG_ICCPROFILE, &length, &profile) != 0) {
        read_colour_profile({profile, length}, image);
    }
    return image;
}

std::string encode_tiff(const cv::Mat& image) {
    cv::Mat samples = image.clone();
    if (samples.channels() == 3) {
        cv::cvtColor(samples, samples, cv::COLOR_BGR2RGB);
    }
    const TiffFile file;
    TIFF* tiff = file.handle();
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, samples.cols);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, samples.rows);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, samples.depth() == CV_8U ? 8 : 16);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples.channels());
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, samples.channels() == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_LZW);
    TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    bool done = true;
    for (int y = 0; done && y < samples.rows; ++y) {
        done = TIFFWriteScanline(tiff, samples.ptr(y), y, 0) == 1;
    }
    if (!done || TIFFFlush(tiff) == 0) {
        throw StationError("the picture could not be encoded as TIFF");
    }
    return file.written();
}

}  // namespace panelcheck::vision
