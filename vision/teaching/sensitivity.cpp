#include "vision/teaching/sensitivity.h"

#include <opencv2/imgproc.hpp>

#include "vision/signal/groups.h"
#include "vision/signal/statistics.h"
#include "vision/surface/variation.h"

namespace panelcheck::vision {
namespace {

/// An ordinary mark takes this share of the bright field, and adds this many times plain glass's level to the dark one.
constexpr float ordinary_shade = 0.4F;
constexpr float ordinary_glow = 3;
/// Chips and cracks show within this of the edge.
constexpr Millimetres edge_band(0.3);
/// Patches this near to each other, such as a cable's stripes, are named as one place.
constexpr double one_place_mm = 0.7;

}  // namespace

cv::Mat1b sight_of(const Taught& taught, Light light) {
    const Ideal& ideal = taught.under(light);
    std::vector<float> levels = sample_of(ideal.light, 1000);
    const float plain = median(levels);
    cv::Mat1b sight(ideal.light.size());
    for (int y = 0; y < sight.rows; ++y) {
        for (int x = 0; x < sight.cols; ++x) {
            const float level = ideal.light(y, x);
            const float usual = sound_departure(light, level);
            const float room =
                std::max(ideal.room(y, x), ideal.grain(y, x)) + relief_at(ideal.light, {x, y}).slack_in_bins();
            const float ordinary = light == Light::dark_field ? ordinary_glow * plain : ordinary_shade * level;
            sight(y, x) = usual + room > ordinary ? blind_sight : room > usual ? less_sight : full_sight;
        }
    }
    return sight;
}

std::vector<Box> find_blind_places(const Taught& taught, const Recipe& recipe) {
    const Geometry& geometry = recipe.geometry;
    const auto place_of = [&](cv::Point cell) {
        return in_millimetres(cv::Point2d(cell + taught.cells.tl()) * taught.cell_mm);
    };
    cv::Mat1b blind((sight_of(taught, Light::bright_field) == blind_sight) &
                    (sight_of(taught, Light::dark_field) == blind_sight));
    const Box glass = geometry.glass_outline();
    for (int i = 0; i < taught.cells.area(); ++i) {
        const Point at = place_of({i % blind.cols, i / blind.cols});
        const bool counts = geometry.zone_of(at) <= recipe.criteria.outermost_zone ||
                            glass.grown(-edge_band).distance_to(at) > Millimetres();
        if (!counts || glass.distance_to(at) > Millimetres() || !geometry.is_inspected(at)) {
            blind[0][i] = 0;
        }
    }
    const double least_spot = std::min(sensitivity_of(recipe.criteria).spot_diameter, edge_band).value;
    const int side = 2 * cvCeil(least_spot / taught.cell_mm / 2) + 1;
    cv::morphologyEx(blind, blind, cv::MORPH_OPEN, cv::Mat1b::ones(side, side));
    std::vector<Group> groups = take_groups(blind, cvCeil(one_place_mm / taught.cell_mm));
    std::ranges::stable_sort(groups, std::greater(), &Group::size);
    std::vector<Box> places;
    for (const Group& group : groups) {
        const cv::Rect cells = cv::boundingRect(group);
        places.push_back(
            {place_of(cells.tl()).x, place_of(cells.tl()).y, place_of(cells.br()).x, place_of(cells.br()).y});
    }
    return places;
}

}  // namespace panelcheck::vision
