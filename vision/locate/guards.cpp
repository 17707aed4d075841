#include "vision/locate/guards.h"

#include <algorithm>

#include <fmt/core.h>

#include "vision/unusable_capture.h"

namespace panelcheck::vision {

using Cause = UnusableCapture::Cause;

void require_focus(double blur_px, bool at_edge, Millimetres camera_pixel, const Geometry& geometry) {
    // A finer camera than the recipe asks for may spread the same blur over more pixels.
    const double limit = (at_edge ? 3.2 : 2.4) * std::max(1.0, geometry.camera_pixel / camera_pixel);
    if (blur_px > limit) {
        throw UnusableCapture(Cause::out_of_focus,
                              fmt::format("the capture is out of focus: its blur is {:.1f} pixels and may be {:.1f} at "
                                          "most. Seat the module flat in the nest, focus the lens, and capture again",
                                          blur_px, limit));
    }
}

double clipped_share(const Exposure& exposure, std::span<const cv::Point2d> places) {
    const auto clipped =
        std::count_if(places.begin(), places.end(), [&](cv::Point2d at) { return exposure.clipped(at); });
    return static_cast<double>(clipped) / static_cast<double>(std::max<std::size_t>(places.size(), 1));
}

void require_unclipped(const Exposure& exposure, std::span<const cv::Point2d> lit_places) {
    if (const double share = clipped_share(exposure, lit_places); share > 0.5) {
        throw UnusableCapture(Cause::overexposed,
                              fmt::format("the capture is overexposed: {:.0f} % of the lit pixels are clipped. Shorten "
                                          "the exposure until they are at 25 to 65 % of full scale, and capture again",
                                          100 * share));
    }
}

void require_in_frame(const Box& box, const char* what, const Mapping& mapping, cv::Size frame) {
    for (const cv::Point2d corner : corners_of(box)) {
        if (!cv::Rect2d(-1, -1, frame.width + 1, frame.height + 1).contains(mapping.project(corner))) {
            refuse_cut_off(what);
        }
    }
}

void refuse_cut_off(const char* what) {
    throw UnusableCapture(Cause::cut_off, fmt::format("the {} is cut off by the frame's edge. Seat the module in the "
                                                      "nest, or centre the camera on it, and capture again",
                                                      what));
}

}  // namespace panelcheck::vision
