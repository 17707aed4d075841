#include <vector>

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <opencv2/imgproc.hpp>

#include "vision/formats/formats.h"
#include "vocabulary/errors.h"

// Not libpng's writer: that is bound to zlib, which takes three times as long as ISA-L over a camera's noise.
namespace panelcheck::vision {
namespace {

void append_number(std::string& bytes, std::size_t number) {
    for (const unsigned shift : {24U, 16U, 8U, 0U}) {
        bytes += static_cast<char>(number >> shift);
    }
}

void append_chunk(std::string& file, std::string_view type, std::string_view data) {
    append_number(file, data.size());
    const std::size_t start = file.size();
    file.append(type).append(data);
    append_number(file, crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(&file[start]), file.size() - start));
}

/// The rows as PNG's filter 1 has them: that number, then each byte less the same byte of the pixel before.
void filter_rows(const cv::Mat& rows, cv::Mat1b& filtered) {
    cv::Mat samples = rows.type() == CV_8UC1 ? rows : rows.clone();
    swap_with_big_endian(samples);
    if (samples.channels() == 3) {
        cv::cvtColor(samples, samples, cv::COLOR_BGR2RGB);
    }
    const auto pixel = static_cast<int>(samples.elemSize());
    const cv::Mat1b bytes(samples.rows, samples.cols * pixel, samples.data, samples.step);
    filtered.create(bytes.rows, 1 + bytes.cols);
    for (int y = 0; y < bytes.rows; ++y) {
        const std::uint8_t* __restrict in = bytes[y];
        std::uint8_t* __restrict out = filtered[y];
        *out++ = 1;
        std::copy_n(in, pixel, out);
        for (int x = pixel, end = bytes.cols; x < end; ++x) {
            out[x] = static_cast<std::uint8_t>(in[x] - in[x - pixel]);
        }
    }
}

}  // namespace

std::string encode_png(const cv::Mat& image) {
    constexpr int band_rows = 64;
    std::string header;
    append_number(header, image.cols);
    append_number(header, image.rows);
    header += {static_cast<char>(8 * image.elemSize1()), static_cast<char>(image.channels() == 3 ? 2 : 0), 0, 0, 0};
    std::string file = "\x89PNG\r\n\x1A\n";
    file.reserve(image.total() * image.elemSize() * 2 / 3);
    append_chunk(file, "IHDR", header);

    std::vector<std::uint8_t> workspace(ISAL_DEF_LVL1_DEFAULT);
    const auto stream = std::make_unique<isal_zstream>();
    isal_deflate_init(stream.get());
    stream->level = 1;
    stream->level_buf = workspace.data();
    stream->level_buf_size = ISAL_DEF_LVL1_DEFAULT;
    stream->gzip_flag = IGZIP_ZLIB;
    std::string deflated(std::size_t{1} << 18U, '\0');
    cv::Mat1b filtered;
    for (int top = 0; top < image.rows; top += band_rows) {
        const bool last = top + band_rows >= image.rows;
        filter_rows(image.rowRange(top, last ? image.rows : top + band_rows), filtered);
        stream->next_in = filtered.data;
        stream->avail_in = static_cast<std::uint32_t>(filtered.total());
        stream->end_of_stream = last ? 1 : 0;
        while (last ? stream->internal_state.state != ZSTATE_END : stream->avail_in > 0) {
            stream->next_out = reinterpret_cast<std::uint8_t*>(deflated.data());
            stream->avail_out = static_cast<std::uint32_t>(deflated.size());
            if (isal_deflate(stream.get()) != COMP_OK) {
                throw StationError("the picture could not be encoded as PNG");
            }
            append_chunk(file, "IDAT", {deflated.data(), deflated.size() - stream->avail_out});
        }
    }
    append_chunk(file, "IEND", "");
    return file;
}

}  // namespace panelcheck::vision
