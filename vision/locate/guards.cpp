#include "vision/locate/guards.h"

#include <algorithm>

#include <fmt/core.h>

#include "vision/signal/statistics.h"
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

void require_own_light(const Exposure& exposure, Light light, const Glass& glass) {
    constexpr int places_per_side = 8;
    constexpr int steps = 16;
    const double reach_mm = std::max(0.25, 8 * glass.mapping.mm_per_pixel({}));
    std::vector<float> nest;
    std::vector<float> edge;
    std::vector<float> face;
    for (const Side& side : sides_of(glass.outline)) {
        for (int probe = 0; probe < places_per_side; ++probe) {
            const auto at = [&](int step) {
                return exposure.at(glass.mapping.project(
                    side.at(side.length * (probe + 0.5) / places_per_side, reach_mm * step / steps)));
            };
            nest.push_back(at(-steps));
            face.push_back(std::max(at(steps * 5 / 8), at(steps)));  // a polarizer may begin between the two
            float& brightest = edge.emplace_back(0);
            for (int step = -steps / 4; step <= steps / 2; ++step) {
                brightest = std::max(brightest, at(step));
            }
        }
    }
    // Between the two bounds a frame could be either, and is taken at its word.
    const float shine = median(edge) / std::max({median(nest), median(face), 0.01F});
    const bool bright_glass = median(face) > 1.5F * median(nest);
    if (light == Light::bright_field ? shine > 1.6F : shine < 1.15F && bright_glass) {
        throw UnusableCapture(
            Cause::wrong_light,
            fmt::format("the {} frame was taken under the other light: {}. Check which frame is which, or the "
                        "lights' wiring, and capture again",
                        name_of(light),
                        light == Light::bright_field ? "only the glass's edge shines" : "the whole glass is bright"));
    }
}

void refuse_cut_off(const char* what) {
    throw UnusableCapture(Cause::cut_off, fmt::format("the {} is cut off by the frame's edge. Seat the module in the "
                                                      "nest, or centre the camera on it, and capture again",
                                                      what));
}

}  // namespace panelcheck::vision
