#include "vision/calibration.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "files/text.h"
#include "files/toml_table.h"
#include "files/whole_file.h"
#include "vision/image_file.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr int calibration_format = 1;
constexpr int flat_cell_px = 32;
constexpr double flat_file_scale = 65535;
constexpr double least_response = 0.3;

cv::Mat mean_of(const std::vector<cv::Mat>& frames, cv::Size size) {
    cv::Mat sum = cv::Mat::zeros(size, CV_32FC(frames.front().channels()));
    for (const cv::Mat& frame : frames) {
        if (frame.size() != size || frame.type() != frames.front().type()) {
            throw StationError("the calibration's frames differ in size or depth; take them all with one setting");
        }
        cv::accumulate(frame, sum);
    }
    return sum / static_cast<double>(frames.size());
}

cv::Mat1f grey_of(const cv::Mat& image) {
    cv::Mat grey;
    image.convertTo(grey, CV_32F);
    if (grey.channels() == 3) {
        cv::transform(grey, grey, cv::Matx13f::all(1.0F / 3));
    }
    return grey;
}

cv::Mat flat_of(const cv::Mat1f& even, double full_scale) {
    cv::Mat flat;
    cv::resize(even, flat, {std::max(even.cols / flat_cell_px, 2), std::max(even.rows / flat_cell_px, 2)}, 0, 0,
               cv::INTER_AREA);
    cv::medianBlur(flat, flat, 3);  // dust on the target is not the lens's
    double lowest = 0;
    double highest = 0;
    cv::minMaxLoc(flat, &lowest, &highest);
    if (highest < 0.1 * full_scale || highest > 0.95 * full_scale) {
        throw StationError(fmt::format("the even target is at {:.0f} % of full scale; expose it to between 10 and 95 %",
                                       100 * highest / full_scale));
    }
    if (lowest < least_response * highest) {
        throw StationError("the target is not even, or does not fill the frame; lay a plain white card over the nest");
    }
    return flat / highest;
}

}  // namespace

Calibration build_calibration(const std::vector<cv::Mat>& dark_frames, const std::vector<cv::Mat>& flat_frames,
                              int bits) {
    Calibration calibration;
    if (dark_frames.empty() && flat_frames.empty()) {
        return calibration;
    }
    calibration.frame_size = (dark_frames.empty() ? flat_frames : dark_frames).front().size();
    const double full_scale = (1 << bits) - 1;
    if (!dark_frames.empty()) {
        mean_of(dark_frames, calibration.frame_size).convertTo(calibration.dark, dark_frames.front().depth());
        if (const double level = cv::mean(grey_of(calibration.dark))[0] / full_scale; level > 0.1) {
            throw StationError(fmt::format(
                "the dark frames are at {:.0f} % of full scale; close the enclosure and switch the lights off",
                100 * level));
        }
    }
    if (!flat_frames.empty()) {
        cv::Mat1f even = grey_of(mean_of(flat_frames, calibration.frame_size));
        if (!calibration.dark.empty()) {
            even -= grey_of(calibration.dark);
        }
        calibration.flat = flat_of(even, full_scale);
    }
    return calibration;
}

Calibration read_calibration(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / "camera.toml";
    const TomlTable table = parse_toml(read_text_file(path), path.string());
    if (const TomlValue format = table["format"]; format.integer(1, 1'000'000) != calibration_format) {
        format.refuse(fmt::format("this program reads calibrations of format {} only", calibration_format));
    }
    table.allow({"format", "width", "height", "dark", "flat"});
    Calibration calibration;
    calibration.frame_size = {static_cast<int>(table["width"].integer(0, 1'000'000)),
                              static_cast<int>(table["height"].integer(0, 1'000'000))};
    if (const auto dark = table.find("dark")) {
        calibration.dark = read_image(folder / dark->text());
        if (calibration.dark.size() != calibration.frame_size) {
            dark->refuse("the dark frame is not of the stated width and height");
        }
    }
    if (const auto flat = table.find("flat")) {
        const cv::Mat stored = read_image(folder / flat->text());
        stored.convertTo(calibration.flat, CV_32F, 1 / flat_file_scale);
        if (stored.type() != CV_16UC1 || std::min(stored.cols, stored.rows) < 2 ||
            !cv::checkRange(calibration.flat, true, nullptr, least_response / 2, 2)) {
            flat->refuse("not a flat field: 16-bit grey, with 65535 for the highest response");
        }
    }
    return calibration;
}

void write_calibration(const std::filesystem::path& folder, const Calibration& calibration) {
    create_folder(folder);
    std::string text = fmt::format("format = {}\nwidth = {}\nheight = {}\n", calibration_format,
                                   calibration.frame_size.width, calibration.frame_size.height);
    if (!calibration.dark.empty()) {
        write_image(folder / "dark.png", calibration.dark);
        text += "dark = \"dark.png\"\n";
    }
    if (!calibration.flat.empty()) {
        cv::Mat stored;
        calibration.flat.convertTo(stored, CV_16U, flat_file_scale);
        write_image(folder / "flat.png", stored);
        text += "flat = \"flat.png\"\n";
    }
    write_whole_file(folder / "camera.toml", text);
}

}  // namespace panelcheck::vision
