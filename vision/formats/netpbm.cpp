// Compiled alone: libnetpbm's header takes common words for its own macros and types.
#include <array>
#include <cstdio>
#include <memory>
#include <mutex>
#include <vector>

#include <fmt/core.h>
#include <netpbm/pam.h>
#include <opencv2/core.hpp>

#include "vision/formats/formats.h"

namespace panelcheck::vision {
namespace {

/// libnetpbm has one place to jump to, and one handler of errors, for the whole program.
std::mutex netpbm_in_use;
std::array<char, 200> netpbm_error;

template <typename Calls>
void call_netpbm(std::FILE* file, const Calls& calls) {
    const std::lock_guard alone(netpbm_in_use);
    std::jmp_buf landing;
    pm_setusererrormsgfn([](const char* text) { std::snprintf(netpbm_error.data(), netpbm_error.size(), "%s", text); });
    pm_setjmpbuf(&landing);
    const bool sound = survives(landing, calls);
    pm_setjmpbuf(nullptr);
    if (!sound && std::feof(file) != 0) {
        refuse_truncated();
    }
    if (!sound) {
        refuse_damaged(netpbm_error.data());
    }
}

void read_written_numbers(const pam& header, cv::Mat& samples) {
    std::vector<sample> values(std::size_t{header.depth} * header.width);
    std::vector<::tuple> pixels(header.width);
    for (std::size_t x = 0; x < pixels.size(); ++x) {
        pixels[x] = &values[x * header.depth];
    }
    for (int y = 0; y < samples.rows; ++y) {
        call_netpbm(header.file, [&] { pnm_readpamrow(&header, pixels.data()); });
        const std::vector<int> row(values.begin(), values.end());
        cv::Mat(row).reshape(samples.channels(), 1).convertTo(samples.row(y), samples.depth());
    }
}

}  // namespace

StoredImage decode_netpbm(std::string_view bytes, std::int64_t most_pixels) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
        fmemopen(const_cast<char*>(bytes.data()), bytes.size(), "r"), std::fclose);
    if (!file) {
        throw std::bad_alloc();
    }
    pam header{};
    call_netpbm(file.get(), [&] { pnm_readpaminit(file.get(), &header, sizeof header); });
    require_size_within(header.width, header.height, most_pixels);
    cv::Mat samples(header.height, header.width,
                    CV_MAKETYPE(header.bytes_per_sample == 1 ? CV_8U : CV_16U, static_cast<int>(header.depth)));
    if (header.format == PGM_FORMAT || header.format == PPM_FORMAT) {
        read_written_numbers(header, samples);
    } else {  // the samples lie there as they are
        const std::size_t size = samples.total() * samples.elemSize();
        if (bytes.copy(samples.ptr<char>(), size, static_cast<std::size_t>(std::ftell(file.get()))) < size) {
            refuse_truncated();
        }
        swap_with_big_endian(samples);
    }
    StoredImage image = from_samples(samples);
    // A value above the stated maxval shows that the writer did not mean it.
    if (static_cast<int>(header.maxval) < image.white &&
        cv::norm(samples, cv::NORM_INF) <= static_cast<double>(header.maxval)) {
        image.white = static_cast<int>(header.maxval);
    }
    return image;
}

std::string encode_pgm(const cv::Mat& image) {
    cv::Mat samples = image.clone();
    swap_with_big_endian(samples);
    return fmt::format("P5\n{} {}\n{}\n", image.cols, image.rows, image.depth() == CV_8U ? 255 : 65535)
        .append(samples.ptr<char>(), samples.total() * samples.elemSize());
}

}  // namespace panelcheck::vision
