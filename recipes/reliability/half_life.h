#pragma once

#include <optional>
#include <span>

namespace panelcheck {

struct LuminancePoint {
    double hours = 0;
    double share = 1;  // of the first reading
};

/// A time to half luminance, with its 95 % confidence interval.
struct HalfLife {
    double hours = 0;
    double least = 0;
    double most = 0;
};

/// The stretched exponential L(t) = start · 2^-((t / half life) ^ stretch).
struct Decay {
    HalfLife half_life;
    double stretch = 1;
    double start = 1;

    double share_at(double hours) const;
};

/// The curve has three unknowns, and one more point has to tell the scatter.
constexpr std::size_t fewest_points_to_fit = 4;

/// By least squares on the logarithm of luminance, with a stretch of 0.25 to 2. The interval holds every half life
/// whose best curve an F-test cannot tell from the best of all. The points are at different times. Nothing when they
/// are too few, or when their fading cannot be told from their scatter.
std::optional<Decay> fit_decay(std::span<const LuminancePoint> points);

/// Of one unit or more: the geometric mean, with Student's interval from their spread. One unit keeps its own interval.
HalfLife typical_half_life(std::span<const HalfLife> units);

}  // namespace panelcheck
