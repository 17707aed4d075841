#include "station/sequence/window_watch.h"

#include <utility>

#include <fmt/core.h>

#include "vision/inspect.h"

namespace panelcheck::station {
namespace {

constexpr double same_place_px = 3;
constexpr double same_size_share = 0.25;
/// No recipe counts a smaller spot, and they are many enough to meet by chance.
constexpr Millimetres least_watched(0.08);

struct FrameSpot {
    cv::Point2d pixel;
    Millimetres diameter;  // zero for a speck that vision has told by its looks
};

std::vector<FrameSpot> spots_of(const vision::Inspection& inspection) {
    std::vector<FrameSpot> spots;
    spots.reserve(inspection.new_specks.size());
    for (const cv::Point2d pixel : inspection.new_specks) {
        spots.push_back({pixel});
    }
    for (const Finding& it : inspection.findings) {
        if (it.kind != FindingKind::mura && it.position && it.diameter && it.diameter->value > least_watched) {
            spots.push_back({inspection.mapping.to_pixel(*it.position), it.diameter->value});
        }
    }
    return spots;
}

}  // namespace

void WindowWatch::check(const std::shared_ptr<const vision::Inspection>& inspection) {
    const std::shared_ptr<const vision::Inspection> last = std::exchange(last_, inspection);
    const std::vector<FrameSpot> before = last ? spots_of(*last) : std::vector<FrameSpot>{};
    for (const FrameSpot& spot : spots_of(*inspection)) {
        const auto stayed = [&](const FrameSpot& earlier) {
            const cv::Point2d with_glass = inspection->mapping.project(last->mapping.unproject(earlier.pixel));
            return cv::norm(spot.pixel - earlier.pixel) < same_place_px &&
                   cv::norm(spot.pixel - with_glass) > 2 * same_place_px &&
                   std::abs((spot.diameter - earlier.diameter).value) <= same_size_share * spot.diameter.value;
        };
        if (std::ranges::any_of(before, stayed)) {
            last_ = last;  // the same module may be tested again, lying as it does
            throw StationError(fmt::format(
                "a speck has stayed at pixel ({:.0f}, {:.0f}) of the frame while the glass beneath it changed, so it "
                "is before the camera: clean the window, and test the module again",
                spot.pixel.x, spot.pixel.y));
        }
    }
}

}  // namespace panelcheck::station
