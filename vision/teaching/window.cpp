#include "vision/teaching/window.h"

#include <numbers>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/marks/mark.h"
#include "vision/signal/groups.h"
#include "vision/signal/spaced_median.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"
#include "vision/surface/variation.h"
#include "vision/teaching/ranks.h"

namespace panelcheck::vision {
namespace {

/// A speck takes at least the first share of the light in its middle, and is followed out to the second.
constexpr float plain_shade = 0.05F;
constexpr float faint_shade = 0.015F;
/// The window is far out of focus, so even a black speck passes some light.
constexpr float deepest_shade = 0.7F;
/// What is the window's shades all modules alike, to this share of the light.
constexpr float alike = 0.08F;
constexpr int fewest_bins = 6;
/// Specks up to four times this across stand out of the ground.
constexpr double speck_spacing_mm = 0.4;

/// A value a cell, as a value a bin of the frame; 1 off the glass.
cv::Mat1f in_frame(const cv::Mat1f& cells, const GlassGrid& grid) {
    cv::Mat1f framed;
    cv::copyMakeBorder(cells(grid.among_taught), framed, 1, 1, 1, 1, cv::BORDER_CONSTANT | cv::BORDER_ISOLATED, 1);
    cv::Mat1f bins(grid.taught->frame / bin_px);
    const auto to_cell = [&](cv::Point2d bin) { return grid.to_cell(from_bins(bin)) + cv::Point2d(1, 1); };
    for (const Tile& tile : tiles_of({{}, bins.size()}, 32, to_cell)) {
        resample(framed, tile, bins);
    }
    return bins;
}

/// The share of light that passes, from the frames' own bins: on the cells a small speck is blurred, and too shallow.
cv::Mat1f shade_in(cv::Rect bins, const std::vector<SoundModule>& modules, const cv::Mat1f& unshaded,
                   const Geometry& geometry, const Taught& taught) {
    constexpr double amid_the_clear = 0.7;  // as a quantile, since the speck takes up to half of the bins
    Ranks shares(modules.size() / 2 + 1);
    for (const SoundModule& module : modules) {
        const GlassGrid grid = module.grid(geometry, taught);
        cv::Mat1f share(bins.size());
        for (int i = 0; i < bins.area(); ++i) {
            const cv::Point bin = bins.tl() + cv::Point(i % bins.width, i / bins.width);
            const cv::Point2d cell = grid.to_cell(from_bins(bin)) + cv::Point2d(grid.among_taught.tl());
            share[0][i] = module.under(Light::bright_field).mean({bin * bin_px, cv::Size(bin_px, bin_px)}) /
                          interpolate(unshaded, cell);
        }
        std::vector<float> values(share.begin(), share.end());
        shares.add(cv::Mat1f(share / std::max(quantile(values, amid_the_clear), least_departure)));
    }
    return shares.median_of(modules.size());
}

/// How much lighter a spot's middle is than what lies around it, as a share of that.
float rise_at(const Exposure& exposure, cv::Point2d pixel, double diameter) {
    const int side = std::max(cvRound(diameter / 2), 3);
    const auto level = [&](cv::Point2d at) {
        return exposure.mean({cv::Point(at) - cv::Point(side, side) / 2, cv::Size(side, side)});
    };
    std::array<float, 8> around{};
    for (std::size_t i = 0; i < around.size(); ++i) {
        const double turn = 2 * std::numbers::pi * static_cast<double>(i) / around.size();
        around.at(i) = level(pixel + cv::Point2d(std::cos(turn), std::sin(turn)) * (diameter + side));
    }
    return level(pixel) / std::max(median(around), least_departure) - 1;
}

}  // namespace

std::vector<Speck> find_specks(const std::vector<SoundModule>& modules, const std::vector<cv::Mat1f>& lights,
                               const Geometry& geometry, const Taught& taught) {
    // A speck only darkens, and lies elsewhere on each module. The lightest of all may be a blemish.
    Ranks lightest(2);
    for (const cv::Mat1f& light : lights) {
        lightest.add(light);
    }
    const cv::Mat1f unshaded(cv::max(smoothed(lightest.at(1)), least_departure));
    const std::size_t count = modules.size();
    Ranks shares(count - 1);
    for (std::size_t i = 0; i < count; ++i) {
        const cv::Mat1f share(smoothed(lights[i]) / unshaded);
        cv::Mat1f bins = in_frame(share, modules[i].grid(geometry, taught));
        shares.add(cv::Mat1f(bins / spaced_ground(bins, cvCeil(speck_spacing_mm / taught.cell_mm))));
    }
    const cv::Mat1f passes = shares.median_of(count);
    // Nothing wanders over the dots. A wide speck shades unlike there, by how much of it the lightest modules had too.
    const GlassGrid first = modules.front().grid(geometry, taught);
    cv::Mat1f off_dots(taught.cells.size(), 1.0F);
    off_dots(first.active + first.among_taught.tl()).setTo(0);
    const cv::Mat steady = (shares.at(1) - shares.at(count - 2) < alike) | (in_frame(off_dots, first) < 0.5);
    const cv::Mat1b sure((passes < 1 - plain_shade) & (passes > 1 - deepest_shade) &
                         (shares.at(1) < 1 - plain_shade / 2) & steady);
    cv::Mat1b flags((passes < 1 - faint_shade) / 255 + sure / 255);
    cv::Mat1f window(passes.size(), 1.0F);
    for (const Group& group : take_groups(flags, 1, 2)) {
        const auto sure_bins = std::ranges::count_if(group, [&](cv::Point bin) { return sure(bin) != 0; });
        // What wanders on the modules may look alike in a few bins by chance, amid many in which it does not.
        if (sure_bins >= std::max<std::ptrdiff_t>(fewest_bins, std::ssize(group) / 10)) {
            const cv::Rect around = grown(cv::boundingRect(group), 3) & cv::Rect({}, window.size());
            const cv::Mat1f shade = shade_in(around, modules, unshaded, geometry, taught);
            for (const cv::Point bin : group) {
                window(bin) = std::clamp(shade(bin - around.tl()), 1 - deepest_shade, 1 - faint_shade / 10);
            }
        }
    }
    return specks_of(window);
}

void set_window_aside(const LightFrames& lights, const Taught& taught, Inspection& inspection) {
    std::erase_if(inspection.findings, [&](const Finding& spot) {
        const bool is_spot = spot.kind == FindingKind::surface_spot || spot.kind == FindingKind::display_spot;
        if (!is_spot || !spot.position || !spot.diameter || !lights.bright || !lights.dark) {
            return false;
        }
        const cv::Point2d pixel = inspection.mapping.to_pixel(*spot.position);
        const double diameter = spot.diameter->value / inspection.mapping.camera_pixel(*spot.position);
        // What is on the glass shines in the dark field, and what is in the display shows in neither light. Only the
        // window changes both by a like share; the dark field's by less, as much of that is the sensor's black.
        const float bright = rise_at(*lights.bright, pixel, diameter);
        if (diameter < 2 * bin_px || std::abs(bright) < plain_shade || std::abs(bright) > deepest_shade) {
            return false;
        }
        if (const float likeness = rise_at(*lights.dark, pixel, diameter) / bright; likeness < 0.3F || likeness > 2) {
            return false;
        }
        if (bright > 0) {
            return std::ranges::any_of(taught.specks, [&](const Speck& it) { return it.passes_at(pixel) < 1; });
        }
        inspection.new_specks.push_back(pixel);
        return true;
    });
    for (const cv::Point2d pixel : inspection.new_specks) {
        inspection.gaps.push_back(
            {"what lies behind a speck",
             fmt::format(
                 "something at pixel ({:.0f}, {:.0f}) of the frame shades every light alike, as dirt before the "
                 "camera does: clean the window, and test the module again",
                 pixel.x, pixel.y)});
    }
}

}  // namespace panelcheck::vision
