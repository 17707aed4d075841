#include "vision/capture_images.h"

#include <algorithm>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/image_file.h"
#include "vision/signal/parallel.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

namespace fs = std::filesystem;

/// Blames the frames that differ from most, which need not include the first.
void check_sizes(const std::vector<Frame>& frames, const std::vector<fs::path>& files) {
    const auto alike = [&](const Frame& one) {
        return std::count_if(frames.begin(), frames.end(),
                             [&](const Frame& other) { return other.image.size() == one.image.size(); });
    };
    const Frame& usual = *std::max_element(frames.begin(), frames.end(),
                                           [&](const Frame& a, const Frame& b) { return alike(a) < alike(b); });
    for (std::size_t i = 0; i < frames.size(); ++i) {
        if (const cv::Size size = frames[i].image.size(); size != usual.image.size()) {
            throw InputError(fmt::format("{}: its size is {} x {}, but {} is {} x {}; all frames come from one camera",
                                         files[i].string(), size.width, size.height, usual.name, usual.image.cols,
                                         usual.image.rows));
        }
    }
}

void check_bits(const cv::Mat& image, int bits, const fs::path& file) {
    if (const double highest = cv::norm(image, cv::NORM_INF); highest >= 1 << bits) {
        throw InputError(fmt::format("{}: it holds values up to {}, more than the {} bits that {} states",
                                     file.string(), highest, bits, manifest_name));
    }
}

/// A colour sensor's raw frame has green on one diagonal of each 2 x 2 pixels, and red and blue on the other. A grid of
/// dots can make odd columns or odd rows darker too, but that leaves the products of the two diagonals equal.
bool is_colour_mosaic(const cv::Mat& grey) {
    constexpr int row_pairs = 200;
    const int rows_apart = 2 * (grey.rows / (2 * row_pairs) + 1);
    constexpr double most_imbalance = 1.15;
    cv::Scalar upper;
    cv::Scalar lower;
    for (int y = 0; y + 1 < grey.rows && grey.cols > 1; y += rows_apart) {
        const cv::Mat pair = grey(cv::Rect(0, y, grey.cols / 2 * 2, 2));
        upper += cv::sum(pair.row(0).reshape(2));
        lower += cv::sum(pair.row(1).reshape(2));
    }
    // One step of the scale for each pixel, so that the last stray counts of a black frame tell nothing.
    const double least = static_cast<double>(grey.total()) / (2 * rows_apart);
    const double ratio = (upper[0] + least) * (lower[1] + least) / ((upper[1] + least) * (lower[0] + least));
    return std::max(ratio, 1 / ratio) > most_imbalance;
}

Encoding tagged_encoding(const std::vector<std::optional<ToneCurve>>& curves, const std::vector<fs::path>& files) {
    std::optional<ToneCurve> agreed;
    for (std::size_t i = 0; i < curves.size(); ++i) {
        if (curves[i] == ToneCurve::other || (curves[i] && agreed && curves[i] != agreed)) {
            throw InputError(
                fmt::format("{}: it is tagged with {}. Save the frames as sRGB or linear, or say which they are by "
                            "`encoding` in {}",
                            files[i].string(),
                            curves[i] == ToneCurve::other ? "a tone curve that is neither sRGB nor linear"
                                                          : "another tone curve than the frames before it",
                            manifest_name));
        }
        agreed = curves[i] ? curves[i] : agreed;
    }
    return agreed == ToneCurve::srgb ? Encoding::srgb : Encoding::linear;
}

}  // namespace

Picture read_bitmap(const fs::path& file, const Geometry& geometry) {
    const StoredImage stored = read_stored_image(file);
    cv::Mat image = at_full_scale(stored);
    if (image.cols != geometry.cols || image.rows != geometry.rows) {
        throw InputError(fmt::format("{}: the bitmap is {} x {}, but the recipe's display is {} x {}", file.string(),
                                     image.cols, image.rows, geometry.cols, geometry.rows));
    }
    if (image.channels() == 3) {
        cv::cvtColor(image, image, cv::COLOR_BGR2GRAY);
    }
    if (!stored.alpha.empty()) {
        image = cv::Mat(image.mul(stored.alpha, 1.0 / stored.white));
        if (const int drawn = cv::countNonZero(stored.alpha);
            drawn > 0 && drawn < image.size().area() && cv::countNonZero(image) == 0) {
            throw InputError(file.string() +
                             ": it is black on a transparent ground, so which pixels were lit cannot be told. "
                             "Draw the lit ones white");
        }
    }
    const double highest = cv::norm(image, cv::NORM_INF);
    const double full = highest == 1 ? 1 : image.depth() == CV_16U ? 65535 : 255;
    Picture picture(image.cols, image.rows);
    image.convertTo(cv::Mat(image.size(), CV_8U, picture.levels.data()), CV_8U, 255 / full);
    return picture;
}

void read_frames(Capture& capture, const std::vector<fs::path>& files, bool encoding_stated) {
    std::vector<std::optional<ToneCurve>> curves(files.size());
    in_parallel(files.size(), [&](std::size_t i) {
        const StoredImage stored = read_stored_image(files[i]);
        Frame& frame = capture.frames[i];
        frame.image = at_full_scale(stored, capture.bits.value_or(16));
        curves[i] = stored.curve;
        if (capture.bits && frame.image.depth() == CV_16U) {
            check_bits(frame.image, *capture.bits, files[i]);
        }
        // A checkerboard has unlike diagonals of its own.
        const bool even = frame.shows == Subject(Pattern::all_on) || frame.shows == Subject(Light::bright_field);
        if (even && frame.image.channels() == 1 && is_colour_mosaic(frame.image)) {
            throw InputError(files[i].string() +
                             ": it is a colour sensor's raw Bayer mosaic, saved as grey. Save it in colour, or in the "
                             "camera's own grey format");
        }
    });
    check_sizes(capture.frames, files);
    if (!encoding_stated) {
        capture.encoding = tagged_encoding(curves, files);
    }
}

}  // namespace panelcheck::vision
