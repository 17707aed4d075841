#include <memory>

#include <opencv2/core.hpp>
#include <stb_image.h>

#include "vision/formats/formats.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

/// stb reads zeros past a file's end without a word, so it is told of the end by this, which remembers.
struct BmpSource {
    std::string_view rest;
    bool overrun = false;
};

constexpr stbi_io_callbacks bmp_callbacks{
    [](void* source, char* to, int count) {
        std::string_view& rest = static_cast<BmpSource*>(source)->rest;
        static_cast<BmpSource*>(source)->overrun = rest.empty();
        const std::size_t copied = rest.copy(to, count);
        rest.remove_prefix(copied);
        return static_cast<int>(copied);
    },
    [](void* source, int count) {
        std::string_view& rest = static_cast<BmpSource*>(source)->rest;
        rest.remove_prefix(std::min<std::size_t>(count, rest.size()));
    },
    [](void* source) { return static_cast<int>(static_cast<BmpSource*>(source)->rest.empty()); }};

}  // namespace

StoredImage decode_bmp(std::string_view bytes, std::int64_t most_pixels) {
    int width = 0;
    int height = 0;
    int channels = 0;
    BmpSource source{bytes};
    if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()), &width,
                              &height, &channels) == 0) {
        throw InputError("the BMP is damaged, or is run-length coded; save it uncompressed, or as PNG");
    }
    require_size_within(width, std::abs(std::int64_t{height}), most_pixels);
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> samples(
        stbi_load_from_callbacks(&bmp_callbacks, &source, &width, &height, &channels, 0), stbi_image_free);
    if (source.overrun) {
        refuse_truncated();
    }
    if (!samples) {
        refuse_damaged(stbi_failure_reason());
    }
    StoredImage image = from_samples(cv::Mat(height, width, CV_8UC(channels), samples.get()));
    // A grey camera's frames are saved with a palette of greys.
    std::vector<cv::Mat> colours;
    cv::split(image.pixels, colours);
    if (cv::norm(colours[0], colours[1], cv::NORM_INF) == 0 && cv::norm(colours[0], colours[2], cv::NORM_INF) == 0) {
        image.pixels = colours[0];
    }
    return image;
}

}  // namespace panelcheck::vision
