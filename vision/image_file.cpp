#include "vision/image_file.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "files/whole_file.h"
#include "vision/image_header.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr std::size_t max_image_file_bytes = std::size_t{2000} << 20U;

cv::Mat decode(std::string& bytes) {
    try {
        return cv::imdecode(cv::Mat(1, static_cast<int>(bytes.size()), CV_8U, bytes.data()), cv::IMREAD_UNCHANGED);
    } catch (const cv::Exception&) {
        return {};
    }
}

}  // namespace

cv::Mat read_image(const std::filesystem::path& path) {
    const auto refusal = [&](const std::string& cause) { return InputError(path.string() + ": " + cause); };
    std::string bytes = read_whole_file(path, max_image_file_bytes);
    const std::optional<ImageHeader> header = read_image_header(bytes);
    if (!header) {
        throw refusal(bytes.empty() ? "the file is empty" : "not a PNG, TIFF, PGM or JPEG image");
    }
    if (static_cast<double>(header->width) * static_cast<double>(header->height) > max_frame_pixels) {
        throw refusal(fmt::format("{} x {} pixels is more than the {} megapixels that a frame may have", header->width,
                                  header->height, max_frame_pixels / 1'000'000));
    }
    if (!header->complete) {
        throw refusal("the image is truncated; copy or capture it again");
    }
    cv::Mat image = decode(bytes);
    if (image.empty()) {
        throw refusal("the image is damaged and cannot be decoded; copy or capture it again");
    }
    if (image.depth() != CV_8U && image.depth() != CV_16U) {
        throw refusal("its samples are not whole numbers of 8 or 16 bits");
    }
    if (image.channels() == 4) {
        cv::cvtColor(image, image, cv::COLOR_BGRA2BGR);
    } else if (image.channels() == 2) {
        cv::extractChannel(image.clone(), image, 0);
    }
    return image;
}

std::string encode_image(const cv::Mat& image, const std::string& suffix) {
    std::string format = suffix;
    std::transform(format.begin(), format.end(), format.begin(), [](unsigned char c) { return std::tolower(c); });
    constexpr std::array known{".png", ".jpg", ".jpeg", ".tif", ".tiff", ".pgm"};
    if (std::find(known.begin(), known.end(), format) == known.end()) {
        throw InputError(fmt::format("a picture's name must end in .png, .jpg, .tiff or .pgm, not '{}'", suffix));
    }
    cv::Mat stored = image;
    if (format == ".pgm" && image.channels() == 3) {
        cv::cvtColor(image, stored, cv::COLOR_BGR2GRAY);
    }
    std::vector<std::uint8_t> bytes;
    if (!cv::imencode(format, stored, bytes)) {
        throw StationError("the picture could not be encoded as " + format);
    }
    return {bytes.begin(), bytes.end()};
}

void write_image(const std::filesystem::path& path, const cv::Mat& image) {
    write_whole_file(path, encode_image(image, path.extension().string()));
}

void refuse_overwriting(const std::filesystem::path& path, const std::filesystem::path& source) {
    if (std::error_code absent; std::filesystem::equivalent(path, source, absent)) {
        throw InputError(path.string() +
                         ": the picture would replace an image that it is made from; give it another name");
    }
}

void create_folder(const std::filesystem::path& folder) {
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    if (failure) {
        throw InputError(fmt::format("{}: cannot create the folder: {}", folder.string(), failure.message()));
    }
}

}  // namespace panelcheck::vision
