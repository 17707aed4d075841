#include "recipes/reliability/half_life.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <boost/math/distributions/students_t.hpp>

namespace panelcheck {
namespace {

constexpr double least_stretch = 0.25;
constexpr double most_stretch = 2;
constexpr int stretch_steps = 3500;
/// A few readings can lie on a curve by luck. No light meter repeats better than this share.
constexpr double least_scatter = 0.001;

double student_95(std::size_t degrees_of_freedom) {
    return quantile(boost::math::students_t(static_cast<double>(degrees_of_freedom)), 0.975);
}

/// For a given stretch the model is a straight line: ln L = intercept - rate · t ^ stretch.
struct Line {
    double stretch = 0;
    double intercept = 0;
    double rate = 0;
    double leverage = 0;  // a rate that is d off adds leverage · d² to the squares
    double squares = 0;

    double half_life(double at_rate) const { return std::pow(std::numbers::ln2 / at_rate, 1 / stretch); }
};

Line fit_line(std::span<const LuminancePoint> points, double stretch) {
    const auto count = static_cast<double>(points.size());
    double mean_x = 0;
    double mean_y = 0;
    for (const LuminancePoint& point : points) {
        mean_x += std::pow(point.hours, stretch) / count;
        mean_y += std::log(point.share) / count;
    }
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const LuminancePoint& point : points) {
        const double x = std::pow(point.hours, stretch) - mean_x;
        const double y = std::log(point.share) - mean_y;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double rate = -xy / xx;
    return {stretch, mean_y + rate * mean_x, rate, xx, std::max(0.0, yy - xy * xy / xx)};
}

}  // namespace

double Decay::share_at(double hours) const {
    return start * std::exp2(-std::pow(hours / half_life.hours, stretch));
}

std::optional<Decay> fit_decay(std::span<const LuminancePoint> points) {
    if (points.size() < fewest_points_to_fit ||
        std::any_of(points.begin(), points.end(), [](const LuminancePoint& it) { return !(it.share > 0); })) {
        return std::nullopt;
    }
    std::vector<Line> lines;
    for (int step = 0; step <= stretch_steps; ++step) {
        lines.push_back(
            fit_line(points, std::lerp(least_stretch, most_stretch, static_cast<double>(step) / stretch_steps)));
    }
    const Line& best = *std::min_element(lines.begin(), lines.end(),
                                         [](const Line& a, const Line& b) { return a.squares < b.squares; });
    const std::size_t freedom = points.size() - 3;
    const double variance = std::max(best.squares / static_cast<double>(freedom), least_scatter * least_scatter);
    const double allowed = best.squares + variance * std::pow(student_95(freedom), 2);

    HalfLife life{best.half_life(best.rate), HUGE_VAL, 0};
    for (const Line& line : lines) {
        if (line.squares > allowed) {
            continue;
        }
        const double play = std::sqrt((allowed - line.squares) / line.leverage);
        if (!(line.rate - play > 0)) {
            return std::nullopt;
        }
        life.least = std::min(life.least, line.half_life(line.rate + play));
        life.most = std::max(life.most, line.half_life(line.rate - play));
    }
    return Decay{life, best.stretch, std::exp(best.intercept)};
}

HalfLife typical_half_life(std::span<const HalfLife> units) {
    if (units.size() == 1) {
        return units.front();
    }
    const auto count = static_cast<double>(units.size());
    double mean = 0;
    for (const HalfLife& unit : units) {
        mean += std::log(unit.hours) / count;
    }
    double squares = 0;
    for (const HalfLife& unit : units) {
        squares += std::pow(std::log(unit.hours) - mean, 2);
    }
    const double play = student_95(units.size() - 1) * std::sqrt(squares / (count - 1) / count);
    return {std::exp(mean), std::exp(mean - play), std::exp(mean + play)};
}

}  // namespace panelcheck
