#include "vision/frame_checks.h"

#include <fmt/core.h>

#include "vision/locate/guards.h"
#include "vision/signal/edge_blur.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr int least_frame_side = 32;
constexpr double most_clipped_glass = 0.2;

void check_frame(const Frame& frame, const Geometry& geometry) {
    const cv::Mat& image = frame.image;
    if ((image.depth() != CV_8U && image.depth() != CV_16U) || (image.channels() != 1 && image.channels() != 3) ||
        std::min(image.cols, image.rows) < least_frame_side) {
        throw InputError(
            fmt::format("{}: a frame must be grey or colour, of 8 or 16 bits, and at least {} pixels a side",
                        frame_name(frame), least_frame_side));
    }
    const auto* picture = std::get_if<Picture>(&frame.shows);
    if (picture != nullptr && (picture->cols != geometry.cols || picture->rows != geometry.rows)) {
        throw InputError(frame_name(frame) + ": its picture is not of the display's size");
    }
}

void check_calibration(const Frame& frame, const Calibration& calibration) {
    const bool used = !calibration.dark.empty() || !calibration.flat.empty();
    if ((used && calibration.frame_size != frame.image.size()) ||
        (!calibration.dark.empty() && calibration.dark.type() != frame.image.type())) {
        throw InputError(frame_name(frame) +
                         ": the calibration is of a camera of another size or depth; calibrate again");
    }
}

}  // namespace

void require_usable(const Frame& frame, const Geometry& geometry, const Calibration* calibration) {
    check_frame(frame, geometry);
    if (calibration != nullptr) {
        check_calibration(frame, *calibration);
    }
}

std::optional<std::string> fault_of_light(const Exposure& exposure, const Glass& glass, const Geometry& geometry) {
    std::vector<cv::Point2d> places(100);
    for (int i = 0; i < 100; ++i) {
        places[i] = glass.mapping.to_pixel(geometry.pixel_centre(i * 37 % geometry.cols, i * geometry.rows / 100.0));
    }
    if (clipped_share(exposure, places) > most_clipped_glass) {
        return "the glass is overexposed in it; expose for less time";
    }
    if (!outline_blur_px(exposure, glass.mapping.bounds(glass.outline))) {
        return "not even the glass's edge is seen in it; check that the light comes on";
    }
    return std::nullopt;
}

}  // namespace panelcheck::vision
