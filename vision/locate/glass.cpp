#include "vision/locate/glass.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/locate/guards.h"
#include "vision/locate/region.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr int probes_per_side = 20;
constexpr std::size_t pads_side = 2;  // among sides_of()
constexpr double search_mm = 0.6;
constexpr double plainly_right_mm = 0.25;  // glass is cut to about 0.1 mm a side
/// The grid steadies the middle of the glass's mapping, and must not pull its edges.
constexpr double grid_weight = 0.02;

/// Which step in the light is taken for the glass's edge.
struct Step {
    float sign = 1;         // of the change, going inward
    float least_share = 1;  // it is the outermost that is this steep, against the steepest
};

/// How the light changes on a line across one of the glass's sides.
struct Probe {
    double distance = 0;  // along the side
    double pixel_mm = 0;
    std::vector<float> slope;  // a value a pixel, going inward; the side is at the middle one
};

using Probes = std::array<std::vector<Probe>, 4>;

std::optional<Probe> read_probe(const Exposure& exposure, const Mapping& mapping, const Side& side, double distance) {
    const cv::Point2d mm = side.at(distance, 0);
    const double pixel_mm = mapping.mm_per_pixel(mm);
    const cv::Point2d centre = mapping.project(mm);
    const cv::Point2d inward = mapping.project(side.at(distance, pixel_mm)) - centre;
    const cv::Point2d aside = 2 * cv::Point2d(inward.y, -inward.x);
    if (!cv::Rect2d(exposure.bounds()).contains(centre - 2 * inward)) {
        return std::nullopt;
    }
    const int reach = std::clamp(cvCeil(search_mm / pixel_mm), 8, 400);
    std::vector<float> light;
    for (int i = -reach - 1; i <= reach + 1; ++i) {
        const cv::Point2d at = centre + inward * i;
        const float left = exposure.at(at - aside);
        const float right = exposure.at(at + aside);
        light.push_back(std::clamp(exposure.at(at), std::min(left, right), std::max(left, right)));
    }
    Probe probe{distance, pixel_mm};
    for (std::size_t i = 2; i < light.size(); ++i) {
        probe.slope.push_back(light[i] - light[i - 2]);
    }
    return probe;
}

Probes read_probes(const Exposure& exposure, const Glass& glass) {
    Probes probes;
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const Side side = sides_of(glass.outline)[i];
        for (int k = 0; k < probes_per_side; ++k) {
            const double distance = side.length * (k + 0.8) / (probes_per_side + 0.6);
            if (auto probe = read_probe(exposure, glass.mapping, side, distance)) {
                probes[i].push_back(std::move(*probe));
            }
        }
    }
    return probes;
}

/// How far inward of the side that step lies.
std::optional<double> depth_of_step(const Probe& probe, Step sought) {
    std::vector<float> slope = probe.slope;
    for (float& change : slope) {
        change *= sought.sign;
    }
    const int reach = static_cast<int>(slope.size() / 2);
    const float most = *std::max_element(slope.begin(), slope.end());
    // In mere grain the outermost step would always lie at the probe's end, and so pass for a straight edge.
    const float least = std::min(most, std::max(sought.least_share * most, 5 * robust_sigma(slope)));
    const auto outermost = std::find_if(slope.begin(), slope.end() - 1, [least](float it) { return it >= least; });
    const auto top = std::min(std::adjacent_find(outermost, slope.end(), std::greater_equal()), slope.end() - 1);
    const int peak = static_cast<int>(top - slope.begin());
    const float foot = 0.3F * slope[peak];
    double weight = 0;
    double moment = 0;
    for (const int step : {-1, 1}) {
        for (int i = peak + std::min(step, 0); i >= 0 && i <= 2 * reach && slope[i] > foot; i += step) {
            weight += slope[i] - foot;
            moment += double{slope[i] - foot} * (i - reach);
        }
    }
    return weight > 0 ? std::optional(moment / weight * probe.pixel_mm) : std::nullopt;
}

struct Edge {
    std::vector<double> distances;
    std::vector<float> depths;

    float usual_depth() const {
        std::vector<float> sorted = depths;
        return median(sorted);
    }

    /// The probes that lie so near its usual depth.
    Edge within(double slack_mm) const {
        const float usual = usual_depth();
        return only([&](std::size_t k) { return std::abs(depths[k] - usual) < slack_mm; });
    }

    /// The probes in the outer tenths of a side of that length.
    Edge at_ends(double length) const {
        return only([&](std::size_t k) { return std::abs(distances[k] / length - 0.5) > 0.4; });
    }

    template <typename Keeps>
    Edge only(Keeps keeps) const {
        Edge kept;
        for (std::size_t k = 0; k < depths.size(); ++k) {
            if (keeps(k)) {
                kept.distances.push_back(distances[k]);
                kept.depths.push_back(depths[k]);
            }
        }
        return kept;
    }
};

std::array<Edge, 4> edges_in(const Probes& probes, Step sought) {
    std::array<Edge, 4> edges;
    for (std::size_t i = 0; i < edges.size(); ++i) {
        for (const Probe& probe : probes[i]) {
            if (const auto depth = depth_of_step(probe, sought)) {
                edges[i].distances.push_back(probe.distance);
                edges[i].depths.push_back(static_cast<float>(*depth));
            }
        }
    }
    return edges;
}

/// Fits the mapping to the probes that lie within `slack_mm` of their side's usual depth. With a grid to hold the
/// mapping the outline moves to the edges; without one the mapping does. False when a side was not found.
bool refit(Glass& glass, const std::array<Edge, 4>& edges, const std::vector<Sighting>& grid, double slack_mm,
           cv::Size frame) {
    const std::array<Side, 4> sides = sides_of(glass.outline);
    std::vector<Sighting> sightings;
    std::array<Millimetres, 4> moved{};
    for (std::size_t i = 0; i < sides.size(); ++i) {
        Edge edge = edges[i].within(slack_mm);
        if (edge.depths.size() < probes_per_side * 2 / 5) {
            // The cable may hide all of the pads' side but its ends. So few probes must agree more closely.
            constexpr std::size_t fewest_at_ends = 3;
            edge = edges[i].at_ends(sides[i].length).within(slack_mm / 4);
            if (i != pads_side || grid.empty() || edge.depths.size() < fewest_at_ends) {
                return false;
            }
        }
        moved[i] = Millimetres(grid.empty() ? 0 : edge.usual_depth());
        for (std::size_t k = 0; k < edge.depths.size(); ++k) {
            sightings.push_back({sides[i].at(edge.distances[k], moved[i].value),
                                 glass.mapping.project(sides[i].at(edge.distances[k], edge.depths[k])),
                                 sides[i].horizontal() ? cv::Point2d(0, 1) : cv::Point2d(1, 0)});
        }
    }
    for (const Sighting& sighting : grid) {
        sightings.push_back({sighting.mm, sighting.pixel, sighting.weight * grid_weight});
    }
    const Box& was = glass.outline;
    glass = {Mapping::fit_robustly(sightings, frame, Mapping::Freedom::lens),
             {was.left + moved[3], was.top + moved[0], was.right - moved[1], was.bottom - moved[2]}};
    std::vector<float> misses;
    misses.reserve(sightings.size());
    for (const Sighting& sighting : sightings) {
        if (sighting.weight.x == 0 || sighting.weight.y == 0) {
            misses.push_back(static_cast<float>(glass.mapping.miss(sighting)));
        }
    }
    return misses.size() >= std::size_t{2} * probes_per_side && median(misses) < 1.5F;
}

/// In the bright field the nest may be darker than the glass or lighter. In the dark field the edge itself shines.
std::vector<float> signs_for(Light light) {
    return light == Light::bright_field ? std::vector{1.0F, -1.0F} : std::vector{1.0F};
}

double misfit_of(const Box& found, const Box& nominal) {
    return std::max(std::abs((found.width() - nominal.width()).value),
                    std::abs((found.height() - nominal.height()).value));
}

/// The polarizer's edge may be a steeper step than the glass's, in the same direction, so an outer one is tried first.
constexpr std::array shares_of_steepest{0.4F, 1.0F};

/// Fits the glass to the probes that were read on it, keeping only those that lie close to their edge.
std::optional<Glass> settle(Glass glass, const Probes& probes, const std::vector<Sighting>& grid, Step sought,
                            cv::Size frame) {
    const double near_mm = std::max(0.1, 2 * glass.mapping.mm_per_pixel({}));
    return refit(glass, edges_in(probes, sought), grid, near_mm, frame) ? std::optional(glass) : std::nullopt;
}

/// Without a grid the first mapping is rough, so the probes move with each better one.
std::optional<Glass> settle_from_guess(const Exposure& exposure, Glass glass, Probes probes, Step sought) {
    for (int round = 0; round < 2; ++round) {
        refit(glass, edges_in(probes, sought), {}, search_mm, exposure.size());
        probes = read_probes(exposure, glass);
    }
    return settle(glass, probes, {}, sought, exposure.size());
}

}  // namespace

std::array<Side, 4> sides_of(const Box& outline) {
    const std::array<cv::Point2d, 4> corners = corners_of(outline);
    const double width = outline.width().value;
    const double height = outline.height().value;
    return {Side{corners[0], {1, 0}, width}, Side{corners[1], {0, 1}, height}, Side{corners[2], {-1, 0}, width},
            Side{corners[3], {0, -1}, height}};
}

double Glass::depth_of(cv::Point2d pixel) const {
    const cv::Point2d mm = mapping.unproject(pixel);
    return std::min(
        {mm.x - outline.left.value, outline.right.value - mm.x, mm.y - outline.top.value, outline.bottom.value - mm.y});
}

std::optional<Glass> trace_glass(const LightFrames& lights, const Placement& placement, const Geometry& geometry) {
    const Box nominal = geometry.glass_outline();
    const Glass expected{placement.mapping, nominal};
    std::optional<Glass> best;
    // Where a side is broken off, the polarizer has the best four edges, and would pass for a flawless glass.
    double least_misfit = search_mm;
    for (const auto& [exposure, light] : lights.present()) {
        const Probes probes = read_probes(*exposure, expected);
        for (const float sign : signs_for(light)) {
            for (const float share : shares_of_steepest) {
                const auto glass = settle(expected, probes, placement.grid, {sign, share}, exposure->size());
                const double misfit = glass ? misfit_of(glass->outline, nominal) : HUGE_VAL;
                if (misfit < plainly_right_mm) {
                    return glass;
                }
                if (misfit < least_misfit) {
                    best = glass;
                    least_misfit = misfit;
                }
            }
        }
    }
    return best;
}

Placement turned_half(Placement placement, const Geometry& geometry) {
    const cv::Point2d middle = middle_of(geometry.active_area());
    const Mapping turned = placement.mapping.magnified(-1);
    placement.mapping = turned.shifted(turned.unproject(placement.mapping.project(middle)) - middle);
    for (Sighting& sighting : placement.grid) {
        sighting.mm = 2 * middle - sighting.mm;
    }
    return placement;
}

std::optional<Glass> find_glass_near(const Exposure& exposure, Light light,
                                     const std::vector<std::array<cv::Point2d, 4>>& seats, const Geometry& geometry) {
    const Box outline = geometry.glass_outline();
    for (const std::array<cv::Point2d, 4>& seat : seats) {
        const Glass guess{Mapping::of_corners(outline, seat, exposure.size()), outline};
        const Probes probes = read_probes(exposure, guess);
        for (const float sign : signs_for(light)) {
            const auto glass = settle_from_guess(exposure, guess, probes, {sign, shares_of_steepest.front()});
            // The polarizer has four straight edges too, and so may the nest.
            const auto fits = [&](cv::Point2d side) {
                const cv::Point2d middle = middle_of(outline);
                const double share = cv::norm(glass->mapping.slope(middle) * cv::Vec2d(side)) /
                                     cv::norm(guess.mapping.slope(middle) * cv::Vec2d(side));
                return std::abs(share - 1) * cv::norm(side) < std::max(plainly_right_mm, 0.01 * cv::norm(side));
            };
            if (glass && fits({outline.width().value, 0}) && fits({0, outline.height().value})) {
                return glass;
            }
        }
    }
    return std::nullopt;
}

std::optional<Glass> find_glass(const Exposure& exposure, Light light, const CaptureSetup& setup,
                                const Geometry& geometry) {
    cv::Mat1f bins = exposure.binned();
    Box sought = geometry.glass_outline();
    const Millimetres camera_pixel = setup.camera_pixel.value_or(geometry.camera_pixel);
    if (light == Light::dark_field) {
        const int spread = std::max(bins.cols, bins.rows) / 200 + 2;  // so that the thin rim counts as a region
        cv::dilate(bins, bins, cv::Mat1b::ones(2 * spread + 1, 2 * spread + 1));
        sought = sought.grown(camera_pixel * (spread * bin_px));
    }
    bool cut_off = false;
    for (const float sign : signs_for(light)) {
        const std::optional<Region> region = find_bright_region(sign > 0 ? bins : cv::Mat1f(-bins), exposure.bounds());
        if (!region) {
            continue;
        }
        const Glass guess{guess_mapping(*region, sought, setup.rotation_deg, camera_pixel, exposure.size()),
                          geometry.glass_outline()};
        const Probes probes = read_probes(exposure, guess);
        for (const float share : shares_of_steepest) {
            if (auto glass = settle_from_guess(exposure, guess, probes, {sign, share})) {
                return glass;
            }
        }
        const double share = cv::contourArea(region->outline) / exposure.size().area();
        cut_off = cut_off || (sign > 0 && region->meets_border && region->rise > 0.15F && share < 0.9);
    }
    if (cut_off) {
        refuse_cut_off("glass");
    }
    return std::nullopt;
}

}  // namespace panelcheck::vision
