#include "vision/surface/chips.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr double step_px = 2;
constexpr double deepest_mm = 8;
/// A cut edge scatters light this far in, in the dark field.
constexpr double shining_rim_mm = 0.06;
/// A bright field that seems to tilt by more than this has lost a whole side of the glass.
constexpr double most_uneven_light = 0.35;
constexpr Millimetres pads_leeway(0.5);
/// Below this share of full scale, a ratio is mostly noise.
constexpr float darkest_glass = 0.015F;

/// A stretch of one side along which the glass is not whole.
struct Bite {
    std::size_t side = 0;
    double from = 0;
    double to = 0;
    double depth = 0;
    double end_doubt = 0;
    bool at_start = false;
    bool at_end = false;
    bool narrow = false;  // against its depth: a crack's mouth, unless it is the short side of a corner chip
    Path outline;
};

/// Walks around the glass just inside its edge, and goes inward wherever the light there is not that of whole glass.
class EdgeWalk {
public:
    EdgeWalk(const Exposure& exposure, Light light, const GlassGrid& grid, Blur blur)
        : exposure_(exposure),
          grid_(grid),
          ideal_(grid.ideal(light)),
          sides_(sides_of(grid.glass.outline)),
          pads_(bare(grid.geometry.pads().grown(pads_leeway))),
          dark_field_(light == Light::dark_field),
          pixel_(grid.pixel_mm),
          inset_(chip_search_depth_mm(light, pixel_, blur.sigma)) {
        std::vector<cv::Point2d> places;
        std::vector<float> ideals;
        for (const Side& side : sides_) {
            constexpr int count = 60;
            for (int i = 1; i < count; ++i) {
                places.push_back(side.at(side.length * i / count, inset_));
                ideals.push_back(ideal_ ? interpolate(ideal_->light, grid.cell_at(places.back())) : 0);
            }
        }
        usual_ideal_ = std::max(median(ideals), darkest_glass);
        std::vector<Bowl::Sample> samples;
        samples.reserve(places.size());
        for (const cv::Point2d mm : places) {
            samples.push_back({pixel_at(mm), plain_light(pixel_at(mm), mm)});
        }
        whole_ = Bowl(samples, exposure.size(), vignetting, dark_field_ ? Bowl::any_tilt : most_uneven_light);
        std::vector<float> departures;
        departures.reserve(samples.size());
        for (const cv::Point2d mm : places) {
            departures.push_back(signed_departure(pixel_at(mm), mm, 1));
        }
        trigger_ = std::max(dark_field_ ? 1.0F : 0.2F, 7 * robust_sigma(departures));
    }

    double pixel() const { return pixel_; }
    /// No chip loses more than all of the light.
    bool blind() const { return !dark_field_ && trigger_ > 0.7F; }

    void add_bites(std::size_t index, std::vector<Bite>& bites) const {
        const Side& side = sides_[index];
        const int count = std::max(cvFloor((side.length - 2 * inset_) / (step_px * pixel_)), 2) + 1;
        const double step = (side.length - 2 * inset_) / (count - 1);
        std::vector<float> along(count);
        const auto to_pixel = [&](cv::Point2d at) { return pixel_at(side.at(inset_ + at.x * step, inset_)); };
        for (const Tile& tile : tiles_of({0, 0, count, 1}, 32, to_pixel)) {
            tile.walk([&](int i, int, cv::Point2f pixel) {
                along[i] = departure(pixel, side.at(inset_ + i * step, inset_));
            });
        }
        const float stripes = stripes_along(side, along, step);
        const auto usual_at = [&](int i) { return pads_.contains(side.at(inset_ + i * step, inset_)) ? stripes : 0; };
        const auto bitten = [&](int i) {
            return along[i] >= trigger_ && along[i] >= 1.5F * usual_at(i) &&
                   along[i] >= trigger_ + rim_at(side.at(inset_ + i * step, inset_));
        };
        std::vector<float> profile;
        for (int first = 0; first < count; ++first) {
            if (!bitten(first)) {
                continue;
            }
            int last = first;
            for (int i = first; i < count && i <= last + 3; ++i) {  // a fracture's ripples do not end it
                last = bitten(i) ? i : last;
            }
            if (last - first >= 3) {
                profile = profile.empty() ? depth_profile(side, along, step) : profile;
                if (auto bite = measure(index, along, step, first, last, profile, usual_at((first + last) / 2))) {
                    bites.push_back(std::move(*bite));
                }
            }
            first = last;
        }
    }

private:
    cv::Point2d pixel_at(cv::Point2d mm) const { return grid_.glass.mapping.project(mm); }

    /// What the frame would show if the glass had nothing on it that the ideal has. That shades the bright field, and
    /// adds to the dark one.
    float plain_light(cv::Point2d pixel, cv::Point2d mm) const {
        const float light = exposure_.at(pixel);
        if (!ideal_) {
            return light;
        }
        const float ideal = interpolate(ideal_->light, grid_.cell_at(mm));
        return dark_field_ ? light - ideal + usual_ideal_ : light / std::max(ideal, darkest_glass) * usual_ideal_;
    }

    /// How far sound modules depart at that place of the edge.
    float rim_at(cv::Point2d mm) const {
        if (!ideal_) {
            return 0;
        }
        const cv::Point2f cell = grid_.cell_at(mm);
        return interpolate(ideal_->rim, cell) /
               (dark_field_ ? usual_ideal_ : std::max(interpolate(ideal_->light, cell), darkest_glass));
    }

    /// Lost light in the bright field and scattered light in the dark one, as a share of what whole glass gives.
    float signed_departure(cv::Point2d pixel, cv::Point2d mm, float profile) const {
        if (!cv::Rect2d(0, 0, exposure_.size().width - 1, exposure_.size().height - 1).contains(pixel)) {
            return 0;
        }
        const float whole = whole_.at(pixel);
        float excess = plain_light(pixel, mm) - whole * profile;
        if (ideal_ && !dark_field_ && excess > 0) {
            // Where resin stops short of the edge the glass is lighter than its ideal, but no lighter than elsewhere.
            excess = std::clamp(exposure_.at(pixel) - whole, 0.0F, excess);
        }
        return dark_field_ ? excess / std::max(whole, darkest_glass)
                           : -excess / std::max(whole * profile, darkest_glass);
    }

    /// In the bright field a chip may also glint, or show a light nest. The pads' metal glints too.
    float departure(cv::Point2d pixel, cv::Point2d mm) const {
        const float away = signed_departure(pixel, mm, 1);
        return dark_field_ || pads_.contains(mm) ? away : std::abs(away);
    }

    /// How far the pads' own stripes depart from whole glass. A chip, however long, has no such ripple.
    float stripes_along(const Side& side, const std::vector<float>& along, double step) const {
        constexpr double widest_pitch_mm = 1;
        const int stretch = cvCeil(widest_pitch_mm / step);
        std::vector<float> heights;
        for (int i = 0; i + stretch <= std::ssize(along); i += stretch) {
            if (pads_.contains(side.at(inset_ + (i + stretch / 2.0) * step, inset_))) {
                const auto [low, high] = std::minmax_element(along.begin() + i, along.begin() + i + stretch);
                heights.push_back(*high - std::max(*low, 0.0F));
            }
        }
        return median(heights);
    }

    /// What whole glass gives at each pixel inward, over what it gives at the edge: the polarizer is darker.
    /// It is read only where the edge is whole, since a chip may take most of a side.
    std::vector<float> depth_profile(const Side& side, const std::vector<float>& along, double step) const {
        const double deepest = std::min(deepest_mm, 0.45 * std::min(sides_[0].length, sides_[1].length));
        std::vector<float> profile(std::max(cvFloor(deepest / pixel_), 2), 1.0F);
        std::vector<double> whole;
        for (std::size_t i = along.size() / 20; i < along.size() - along.size() / 20; ++i) {
            if (along[i] < trigger_) {
                whole.push_back(inset_ + step * static_cast<double>(i));
            }
        }
        std::array<float, 9> shares{};
        for (std::size_t depth = 0; depth < profile.size() && !whole.empty(); ++depth) {
            for (std::size_t i = 0; i < shares.size(); ++i) {
                const cv::Point2d mm = side.at(whole[whole.size() * (2 * i + 1) / (2 * shares.size())],
                                               inset_ + static_cast<double>(depth) * pixel_);
                const cv::Point2d pixel = pixel_at(mm);
                shares[i] = plain_light(pixel, mm) / std::max(whole_.at(pixel), 1e-3F);
            }
            profile[depth] = median(shares);
        }
        return profile;
    }

    /// In pixels from the walk: how far inward the light goes on departing by `half`, in the direction of its sign.
    double run_inward(const Side& side, double distance, float half, const std::vector<float>& profile) const {
        double depth = 0;
        float before = 0;
        for (std::size_t i = 0; i < profile.size() && static_cast<double>(i) < depth + 5; ++i) {
            const auto here = static_cast<double>(i);
            const cv::Point2d mm = side.at(distance, inset_ + here * pixel_);
            const float value = signed_departure(pixel_at(mm), mm, profile[i]) / half;
            depth = value >= 1 ? here : before >= 1 ? here - (1 - value) / (before - value) : depth;
            before = value;
        }
        return depth;
    }

    double depth_at(const Side& side, double distance, float half, const std::vector<float>& profile) const {
        const cv::Point2d mouth = side.at(distance, inset_);
        const cv::Point2d pixel = pixel_at(mouth);
        const bool lighter = departure(pixel, mouth) >= half && signed_departure(pixel, mouth, 1) < 0;
        double depth = run_inward(side, distance, lighter ? -half : half, profile);
        // Past the polarizer's end, whole glass is lighter than the profile all the way in.
        if (lighter && depth + 1 >= static_cast<double>(profile.size())) {
            depth = run_inward(side, distance, -half, std::vector(profile.size(), 1.0F));
        }
        return inset_ + depth * pixel_;
    }

    /// The greatest depth, leaving out the spike where a crack runs on from the chip.
    double widest(const std::vector<double>& depths) const {
        constexpr int spike = 3;
        double body = 0;
        for (int i = 0; i < std::ssize(depths); ++i) {
            body = std::max(
                body, *std::min_element(depths.begin() + std::max(i - spike, 0),
                                        depths.begin() + std::min<std::ptrdiff_t>(i + spike + 1, std::ssize(depths))));
        }
        const double most = *std::max_element(depths.begin(), depths.end());
        return most < body + 12 * step_px * pixel_ ? most : body;
    }

    /// How far the outline runs on between the walk and the edge, by the parabola through three of its points.
    /// `lead` is from where the walk meets it to the first of the depths.
    Measured<double> overhang(const std::vector<double>& depths, double lead, double step, double deepest) const {
        const double rise = std::min(inset_, (deepest - inset_) / 3.5);
        const auto distance_at = [&](double depth) {
            const auto deeper = std::find_if(depths.begin(), depths.end(), [&](double it) { return it >= depth; });
            if (deeper == depths.begin() || deeper == depths.end()) {
                return lead * rise / std::max(depths.front() - inset_, rise);
            }
            return lead + step * (static_cast<double>(deeper - depths.begin()) -
                                  (*deeper - depth) / (*deeper - *(deeper - 1)));
        };
        const double near = distance_at(inset_ + rise);
        const double far = distance_at(inset_ + 2 * rise);
        const double rises = inset_ / std::max(rise, 1e-6);
        const double straight = rises * far / 2;
        const double curved = rises * near - (far - 2 * near) * rises * (rises + 1) / 2;
        return {std::clamp(curved, 0.25 * straight, straight), 0.25 * straight};
    }

    /// Moves `first` and `last` to the bite's ends. Whole glass departs by up to `usual` there.
    std::optional<Bite> measure(std::size_t index, const std::vector<float>& along, double step, int& first, int& last,
                                const std::vector<float>& profile, float usual) const {
        std::vector<float> inside(along.begin() + first, along.begin() + last + 1);
        const float half = (quantile(inside, 0.6) + usual) / 2;
        const auto find_end = [&](int& end, int outward) {
            while (along[end] < half) {
                end -= outward;
            }
            while (end + outward >= 0 && end + outward < std::ssize(along) && along[end + outward] >= half) {
                end += outward;
            }
            const bool open = end + outward >= 0 && end + outward < std::ssize(along);
            return inset_ +
                   step *
                       (end + (open ? double{along[end] - half} / (along[end] - along[end + outward]) * outward : 0));
        };
        const Side& side = sides_[index];
        Bite bite{index, find_end(first, -1), find_end(last, 1)};
        bite.at_start = first <= 1;
        bite.at_end = last + 2 >= std::ssize(along);
        std::vector<double> depths;
        for (int i = first; i <= last; ++i) {
            depths.push_back(depth_at(side, inset_ + step * i, half, profile));
        }
        bite.depth = widest(depths);
        const Measured<double> before = overhang(depths, inset_ + step * first - bite.from, step, bite.depth);
        const Measured<double> after =
            overhang({depths.rbegin(), depths.rend()}, bite.to - inset_ - step * last, step, bite.depth);
        bite.from = bite.at_start ? 0 : std::max(bite.from - before.value, 0.0);
        bite.to = bite.at_end ? side.length : std::min(bite.to + after.value, side.length);
        bite.end_doubt = before.uncertainty + after.uncertainty;
        bite.outline.emplace_back(side.at(bite.from, 0));
        for (std::size_t i = 0; i < depths.size(); ++i) {
            bite.outline.emplace_back(
                side.at(inset_ + step * (first + static_cast<double>(i)), std::min(depths[i], bite.depth)));
        }
        bite.outline.emplace_back(side.at(bite.to, 0));
        const double contact = step * (last - first + 1);
        bite.narrow = contact < 0.25 * bite.depth;
        // What is shallow is a slanting crack's mouth, or the cut's own roughness.
        const bool chip = contact > 0.12 && bite.depth > std::max(inset_ + 3 * pixel_, 0.08);
        return chip ? std::optional(bite) : std::nullopt;
    }

    const Exposure& exposure_;
    const GlassGrid& grid_;
    std::optional<Ideal> ideal_;
    std::array<Side, 4> sides_;
    cv::Rect2d pads_;
    bool dark_field_;
    double pixel_;
    double inset_;
    float usual_ideal_ = 0;
    Bowl whole_;
    float trigger_ = 0;
};

Size size_along(const Bite& bite, double pixel) {
    const double length = bite.to - bite.from;
    return {Millimetres(length), Millimetres(std::hypot(1.5 * pixel, bite.end_doubt, 0.004 * length))};
}

double area_of(const Chip& chip) {
    double area = 0;
    for (const Path& outline : chip.outlines) {
        area += cv::contourArea(outline);
    }
    return area;
}

bool overlaps(const Chip& a, const Chip& b) {
    for (const Path& one : a.outlines) {
        for (const Path& other : b.outlines) {
            const auto box = [](const Path& outline) {
                constexpr float per_mm = 100;
                Path scaled = outline;
                std::for_each(scaled.begin(), scaled.end(), [](cv::Point2f& point) { point *= per_mm; });
                return grown(cv::boundingRect(scaled), 5);
            };
            if (!(box(one) & box(other)).empty()) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace

double chip_search_depth_mm(Light light, double pixel_mm, double blur_px) {
    return (2 * blur_px + 1.5) * pixel_mm + (light == Light::dark_field ? shining_rim_mm : 0);
}

bool add_chips(const Exposure& exposure, Light light, const GlassGrid& grid, Blur blur, std::vector<Chip>& chips) {
    const EdgeWalk walk(exposure, light, grid, blur);
    const std::array<Side, 4> sides = sides_of(grid.glass.outline);
    std::vector<Bite> bites;
    for (std::size_t side = 0; side < sides.size(); ++side) {
        walk.add_bites(side, bites);
    }
    std::vector<Chip> found;
    std::vector<bool> at_corner(bites.size());
    for (std::size_t i = 0; i < bites.size(); ++i) {
        for (std::size_t k = 0; k < bites.size(); ++k) {
            if (bites[i].at_end && bites[k].at_start && bites[k].side == (bites[i].side + 1) % sides.size()) {
                const Bite& across = sides[bites[i].side].horizontal() ? bites[i] : bites[k];
                const Bite& down = sides[bites[i].side].horizontal() ? bites[k] : bites[i];
                found.push_back({true,
                                 sides[bites[k].side].start,
                                 size_along(across, walk.pixel()),
                                 size_along(down, walk.pixel()),
                                 {across.outline, down.outline}});
                at_corner[i] = at_corner[k] = true;
            }
        }
    }
    for (std::size_t i = 0; i < bites.size(); ++i) {
        if (const Bite& bite = bites[i]; !at_corner[i] && !bite.narrow) {
            const Size width{Millimetres(bite.depth), Millimetres(walk.pixel() * (0.8 + 0.4 * blur.sigma))};
            found.push_back({false,
                             sides[bite.side].at((bite.from + bite.to) / 2, 0),
                             size_along(bite, walk.pixel()),
                             width,
                             {bite.outline}});
        }
    }
    for (const Chip& chip : found) {
        // Under a black polarizer, a chip shows in the dark field alone.
        constexpr double plainly_larger = 1.2;
        constexpr Millimetres under_film(0.06);
        std::erase_if(chips, [&](const Chip& known) {
            const double growth = area_of(chip) / area_of(known);
            const bool deeper = growth > 1 && chip.width.value > known.width.value + under_film;
            return (growth > plainly_larger || deeper) && overlaps(chip, known);
        });
        if (std::none_of(chips.begin(), chips.end(), [&](const Chip& known) { return overlaps(chip, known); })) {
            chips.push_back(chip);
        }
    }
    return !walk.blind();
}

}  // namespace panelcheck::vision
