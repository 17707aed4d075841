#include "reports/statistics/control.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "reports/statistics/capability.h"

namespace panelcheck::reports {
namespace {

/// Whether the last of `points` completes the rule's pattern.
bool completes(DriftRule rule, std::span<const double> points, const Control& control) {
    const double side = points.back() < control.centre ? -1 : 1;
    const auto further_than = [&](std::size_t last, double sigmas) {
        const auto recent = points.last(std::min(last, points.size()));
        return std::count_if(recent.begin(), recent.end(),
                             [&](double point) { return side * (point - control.centre) > sigmas * control.sigma; });
    };
    switch (rule) {
        case DriftRule::beyond_limit:
            return further_than(1, 3) == 1;
        case DriftRule::nine_on_one_side:
            return further_than(9, 0) == 9;
        case DriftRule::two_of_three_far_out:
            return further_than(1, 2) == 1 && further_than(3, 2) >= 2;
        case DriftRule::six_in_one_direction:
            break;
    }
    if (points.size() < 6) {
        return false;
    }
    const auto six = points.last(6);
    return std::adjacent_find(six.begin(), six.end(), std::greater_equal()) == six.end() ||
           std::adjacent_find(six.begin(), six.end(), std::less_equal()) == six.end();
}

/// The least difference between unequal points, which for a coarse meter is its resolution. Zero if all are equal.
double finest_step(std::span<const double> points) {
    const std::set<double> levels(points.begin(), points.end());
    double finest = *levels.rbegin() - *levels.begin();
    for (auto level = levels.begin(); std::next(level) != levels.end(); ++level) {
        finest = std::min(finest, *std::next(level) - *level);
    }
    return finest;
}

double sigma_of(std::span<const double> points) {
    std::vector<double> ranges;
    for (std::size_t i = 1; i < points.size(); ++i) {
        ranges.push_back(std::abs(points[i] - points[i - 1]));
    }
    // The jumps to and from an outlier would widen the limits. Chance gives such a range once in 3,000.
    const double widest = 4.5 * summary_of(ranges).mean;
    std::erase_if(ranges, [&](double range) { return range > widest; });
    constexpr double d2 = 1.128;  // the expected range of two normal values, in standard deviations
    // With this floor a reading that is one step of the meter from the centre lies within two sigma.
    return std::max(summary_of(ranges).mean / d2, 0.6 * finest_step(points));
}

bool is_drifting(const std::vector<Signal>& signals, std::size_t point_count) {
    std::set<std::size_t> recent;
    for (const Signal& signal : signals) {
        if (signal == Signal{point_count - 1, DriftRule::beyond_limit}) {
            return true;
        }
        if (signal.point + 5 >= point_count) {
            recent.insert(signal.point);
        }
    }
    return recent.size() >= 3;
}

}  // namespace

std::string_view describe(DriftRule rule) {
    constexpr std::string_view words[] = {"beyond a control limit", "nine in a row on one side of the centre",
                                          "six in a row rising or falling", "two of three beyond two sigma"};
    return words[static_cast<std::size_t>(rule)];
}

std::optional<Control> control_of(std::span<const double> points) {
    if (points.size() < least_points_for_control) {
        return std::nullopt;
    }
    const auto baseline = points.first(std::min(points.size(), baseline_points));
    Control control{median_of({baseline.begin(), baseline.end()}), sigma_of(points)};
    for (std::size_t point = 0; point < points.size(); ++point) {
        for (const DriftRule rule : all_of_enum<DriftRule>()) {
            if (completes(rule, points.first(point + 1), control)) {
                control.signals.push_back({point, rule});
            }
        }
    }
    control.drifting = is_drifting(control.signals, points.size());
    return control;
}

}  // namespace panelcheck::reports
