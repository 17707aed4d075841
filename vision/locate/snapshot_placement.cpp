#include "vision/locate/snapshot_placement.h"

#include <cmath>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/locate/lattice.h"
#include "vision/locate/picture_search.h"
#include "vision/signal/edge_blur.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"
#include "vision/unusable_capture.h"

namespace panelcheck::vision {
namespace {

/// Photos of the right picture reach 0.9, and the best of a cluttered desk about 0.5.
constexpr double found_likeness = 0.7;

/// How often the light repeats from one side of the display to the other, at least `fewest` times.
std::vector<int> rhythms_along(bool rows, const Exposure& exposure, const Mapping& mapping, const Geometry& geometry) {
    constexpr int samples = 2048;
    constexpr int lines = 40;
    constexpr int fewest = 14;             // below that are the shutter's bands
    constexpr int reach = 6;               // of the spectrum that a peak must stand out of
    constexpr float prominence = 12;       // in power
    constexpr float least_depth = 0.015F;  // JPEG's blocks are fainter
    const cv::Rect2d area = bare(geometry.active_area());
    cv::Mat1f light(lines, samples);
    for (int line = 0; line < lines; ++line) {
        for (int i = 0; i < samples; ++i) {
            const cv::Point2d share((i + 0.5) / samples, (line + 0.5) / lines);
            const cv::Point2d mm(area.width * (rows ? share.x : share.y), area.height * (rows ? share.y : share.x));
            light(line, i) = exposure.at(mapping.project(mm)) * static_cast<float>(1 - std::cos(CV_2PI * share.x));
        }
    }
    cv::Mat2f spectra;
    cv::dft(light, spectra, cv::DFT_ROWS | cv::DFT_COMPLEX_OUTPUT);
    std::vector<float> power(samples / 2);
    for (int i = 0; i < lines * samples / 2; ++i) {
        const cv::Vec2f wave = spectra(i % lines, i / lines);
        power[i / lines] += wave.dot(wave);
    }
    std::vector<int> rhythms;
    for (int count = fewest; count + reach < std::ssize(power); ++count) {
        std::vector<float> around(power.begin() + count - reach, power.begin() + count + reach + 1);
        if (power[count] == std::ranges::max(around) && power[count] > prominence * median(around) &&
            4 * power[count] > least_depth * least_depth * power[0]) {
            rhythms.push_back(count);
        }
    }
    return rhythms;
}

/// A display with every pixel lit looks like any other, but for the number of its dots. Gives that number
/// where it can be counted and is not the recipe's.
std::optional<cv::Size> foreign_dots(const LitFrame& frame, const Mapping& mapping, const Geometry& geometry) {
    if (!frame.is_all_on()) {
        return std::nullopt;
    }
    const Exposure& exposure = frame.exposure;
    const std::vector<int> across = rhythms_along(true, exposure, mapping, geometry);
    const std::vector<int> down = rhythms_along(false, exposure, mapping, geometry);
    const auto fits = [](const std::vector<int>& rhythms, int dots) {
        const auto has = [&](int count) {
            return std::ranges::any_of(rhythms, [&](int rhythm) { return std::abs(rhythm - count) <= 1 + count / 32; });
        };
        return has(dots) && !has(dots / 2);
    };
    const bool own = across.empty() || down.empty() || (fits(across, geometry.cols) && fits(down, geometry.rows));
    return own ? std::nullopt : std::optional(cv::Size(across[0], down[0]));
}

/// Bloom moves an outline, and a lens bends it. The gaps between the dots, where they show, are proof against both.
std::optional<Lattice> lattice_near(const Mapping& mapping, const LitFrame& frame, const Geometry& geometry) {
    constexpr double least_pitch_px = 3;
    constexpr double farthest_cells = 1.5;
    Region region;
    const Box area = geometry.active_area();
    for (const cv::Point2d corner : corners_of(area)) {
        region.outline.emplace_back(mapping.project(corner));
    }
    region.heart = mapping.project(middle_of(area));
    if (!frame.is_all_on() || pitch_in_pixels(mapping, geometry) < least_pitch_px) {
        return std::nullopt;
    }
    const std::optional<Lattice> lattice = lock_lattice(frame.exposure, region, mapping, geometry);
    const auto agrees = [&](cv::Point2d pixel) {
        return cv::norm(cell_at(pixel, lattice->mapping, geometry) - cell_at(pixel, mapping, geometry)) <
               farthest_cells;
    };
    return lattice && std::ranges::all_of(region.outline, agrees) ? lattice : std::nullopt;
}

std::optional<Mapping> search_for_picture(const PictureMatcher& matcher, const LitFrame& frame, int rotation_deg,
                                          const Geometry& geometry) {
    // A picture that looks the same upside down is taken to lie as the capture says.
    constexpr double favour = 0.005;
    const cv::Point2d stated(std::cos(rotation_deg * CV_PI / 180), std::sin(rotation_deg * CV_PI / 180));
    std::optional<Mapping> best;
    double most = 0;
    for (const Match& match : matcher.best_of(guess_poses(frame.told_image(), matcher))) {
        const Mapping mapping = matcher.mapping_of(match.pose);
        const cv::Point2d along = seen_at(match.pose, {1, 0}) - seen_at(match.pose, {0, 0});
        // Of two bright rectangles, the display is the one with the right number of dots.
        const double merit = match.merit() + favour * along.dot(stated) / cv::norm(along) +
                             (lattice_near(mapping, frame, geometry) ? 1 : 0) -
                             (foreign_dots(frame, mapping, geometry) ? 0.5 : 0);
        if (match.likeness > found_likeness && merit > most) {
            most = merit;
            best = mapping;
        }
    }
    return best;
}

Mapping settle_hint(const Mapping& hinted, const PictureMatcher& matcher, const LitFrame& frame,
                    const Geometry& geometry) {
    constexpr double farthest_cells = 6;  // hints are good to a cell or two, and users are not
    const cv::Rect lit = cv::boundingRect(frame.told_image());
    const auto cells_off = [&](const Mapping& mapping, cv::Point2d cell) {
        return cv::norm(cell_at(mapping.to_pixel(geometry.pixel_centre(cell.x, cell.y)), hinted, geometry) - cell);
    };
    const auto at_hint = [&](const Mapping& mapping) {
        return std::max(cells_off(mapping, lit.tl()), cells_off(mapping, lit.br())) < farthest_cells;
    };
    const Match match = matcher.near(hinted);
    const Mapping near = matcher.mapping_of(match.pose);
    if (match.likeness > found_likeness && at_hint(near)) {
        return near;
    }
    if (const auto found = search_for_picture(matcher, frame, 0, geometry)) {
        if (at_hint(*found)) {
            return *found;
        }
        // Within the corners, a picture that is turned or shifted is the module's fault.
        if (cells_off(*found, (lit.tl() + lit.br()) / 2) > std::hypot(geometry.cols, geometry.rows) ||
            frame.is_all_on()) {
            throw UnusableCapture(UnusableCapture::Cause::wrong_module,
                                  "the picture that was sent is in the photo, but not at the corners that capture.toml "
                                  "gives. Correct them, or leave them out");
        }
        return hinted;
    }
    return match.likeness > some_likeness && at_hint(near) ? near : hinted;
}

}  // namespace

Placement place_in_snapshot(const LitFrame& frame, const CaptureSetup& setup, const Geometry& geometry) {
    constexpr double most_blur_cells = 0.8;  // beyond it, neighbouring dots are one
    const Exposure& exposure = frame.exposure;
    const PictureMatcher matcher(frame, geometry);
    const std::optional<Mapping> hinted = hinted_mapping(setup, geometry, exposure.size());
    const std::optional<Mapping> found = hinted ? settle_hint(*hinted, matcher, frame, geometry)
                                                : search_for_picture(matcher, frame, setup.rotation_deg, geometry);
    if (!found) {
        throw UnusableCapture(UnusableCapture::Cause::empty_nest,
                              "the picture that was sent is not found in the photo. Check the recipe, and that the "
                              "whole display is in view and sharp. If it is, or if it shows something else, give its "
                              "corners in capture.toml");
    }
    Placement placement{*found};
    if (const auto lattice = lattice_near(*found, frame, geometry)) {
        placement = {lattice->mapping, lattice->sightings};
    } else {
        placement.drift = matcher.drift_from(*found);
    }
    std::vector<cv::Point> lit;
    cv::findNonZero(frame.told_image(), lit);
    for (cv::Point& place : lit) {
        place = placement.mapping.to_pixel(geometry.pixel_centre(place.x, place.y));
        if (!exposure.bounds().contains(place)) {
            throw UnusableCapture(UnusableCapture::Cause::cut_off,
                                  "the display is cut off by the photo's edge. Take another with all of it in view");
        }
    }
    if (const auto dots = foreign_dots(frame, placement.mapping, geometry)) {
        throw UnusableCapture(
            UnusableCapture::Cause::wrong_module,
            fmt::format("the photo shows about {} x {} lit pixels, but the recipe's display has {} x "
                        "{}. Check the recipe, and the corners in capture.toml; give them if part of it is dark",
                        dots->width, dots->height, geometry.cols, geometry.rows));
    }
    const double pitch = pitch_in_pixels(placement.mapping, geometry);
    placement.blur_px = edge_blur_px(exposure, grown(cv::boundingRect(lit), cvCeil(4 * pitch)));
    if (placement.blur_px > most_blur_cells * pitch) {
        throw UnusableCapture(UnusableCapture::Cause::out_of_focus,
                              fmt::format("the photo is out of focus: its blur is {:.1f} of the display's pixels and "
                                          "may be {} at most. Focus on the display, hold still, and take another",
                                          *placement.blur_px / pitch, most_blur_cells));
    }
    return placement;
}

}  // namespace panelcheck::vision
