#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/annotate.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// The first frame that shows one of those subjects, in their order. An empty Picture stands for any.
const Frame* frame_showing(const Capture& capture, std::initializer_list<Subject> subjects) {
    for (const Subject& subject : subjects) {
        for (const Frame& frame : capture.frames) {
            const bool any_picture =
                std::holds_alternative<Picture>(subject) && std::holds_alternative<Picture>(frame.shows);
            if (any_picture || frame.shows == subject) {
                return &frame;
            }
        }
    }
    return nullptr;
}

}  // namespace

std::size_t best_frame_for(const Capture& capture, const Finding& finding) {
    const Frame* frame = nullptr;
    switch (finding.kind) {
        case FindingKind::scratch:
        case FindingKind::crack:
        case FindingKind::dust:
            frame = frame_showing(capture, {Light::dark_field, Light::bright_field});
            break;
        case FindingKind::surface_spot:
        case FindingKind::bubble:
        case FindingKind::edge_chip:
        case FindingKind::corner_chip:
            frame = frame_showing(capture, {Light::bright_field, Light::dark_field});
            break;
        case FindingKind::stuck_pixel:
            frame = frame_showing(capture, {Pattern::all_off, Picture{}, Pattern::checker});
            break;
        case FindingKind::line_short:
            frame = frame_showing(capture, {Pattern::speckle, Pattern::checker, Pattern::checker_inverse});
            break;
        case FindingKind::bright_line:
            // One that is stuck on looks sound in all_on. A checkerboard shows it, and any other this bright as well.
            frame = finding.ratio && finding.ratio->value >= 2
                        ? frame_showing(capture, {Pattern::checker, Pattern::all_off})
                        : nullptr;
            break;
        case FindingKind::wrong_display:
            frame = frame_showing(capture, {Pattern::flag, Pattern::speckle, Picture{}, Pattern::checker});
            break;
        default:
            frame = frame_showing(capture, {Pattern::all_on, Picture{}, Pattern::checker});
    }
    frame = frame != nullptr ? frame : frame_showing(capture, {Pattern::all_on, Picture{}, Light::bright_field});
    return frame != nullptr ? frame - capture.frames.data() : 0;
}

ScaledPicture draw_upright(const CaptureSetup& setup, const Frame& frame, const Mapping& mapping, const Box& shown,
                           Millimetres pixel) {
    const cv::Size size(std::max(cvRound(shown.width() / pixel), 1), std::max(cvRound(shown.height() / pixel), 1));
    const Point top_left{shown.left, shown.top};
    const cv::Rect area = grown(mapping.bounds(shown), 2) & cv::Rect({}, frame.image.size());
    const int shrink = std::max(cvRound(pixel / mapping.camera_pixel(in_millimetres(middle_of(shown)))), 1);
    cv::Mat out(size, CV_8UC3, cv::Scalar::all(0));
    if (std::min(area.width, area.height) < shrink) {
        return {out, pixel, top_left};
    }
    cv::Mat source = frame.image(cv::Rect(area.tl(), area.size() / shrink * shrink));
    if (shrink > 1) {
        cv::resize(source, source, area.size() / shrink, 0, 0, cv::INTER_AREA);
    }
    cv::Mat2f places(size);
    const auto to_source = [&](cv::Point2d at) {
        const cv::Point2d half(0.5, 0.5);
        return (mapping.project(bare(top_left) + (at + half) * pixel.value) - cv::Point2d(area.tl()) + half) / shrink -
               half;
    };
    for (const Tile& tile : tiles_of({{}, size}, 16, to_source)) {
        tile.walk([&](int x, int y, cv::Point2f where) { places(y, x) = where; });
    }
    cv::remap(source, out, places, cv::noArray(), cv::INTER_LINEAR);
    out.convertTo(out, CV_8U, out.depth() == CV_8U ? 1 : 255.0 / ((1 << setup.bits.value_or(16)) - 1));
    if (setup.encoding == Encoding::linear) {  // or the dark parts would show nothing
        cv::Mat1b gamma(1, 256);
        for (int code = 0; code < 256; ++code) {
            gamma(code) = cv::saturate_cast<std::uint8_t>(255 * std::pow(code / 255.0, 0.6));
        }
        cv::LUT(out, gamma, out);
    }
    if (out.channels() == 1) {
        cv::cvtColor(out, out, cv::COLOR_GRAY2BGR);
    }
    return {out, pixel, top_left};
}

}  // namespace panelcheck::vision
