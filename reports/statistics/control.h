#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "vocabulary/names.h"

namespace panelcheck::reports {

/// Nelson's rules 1, 2, 3 and 5.
enum class DriftRule { beyond_limit, nine_on_one_side, six_in_one_direction, two_of_three_far_out };
constexpr auto names_of(DriftRule) {
    return name_list("beyond_limit", "nine_on_one_side", "six_in_one_direction", "two_of_three_far_out");
}

/// "nine in a row on one side of the centre"
std::string_view describe(DriftRule rule);

/// The point that completes a rule's pattern.
struct Signal {
    std::size_t point = 0;
    DriftRule rule = DriftRule::beyond_limit;

    bool operator==(const Signal&) const = default;
};

constexpr std::size_t least_points_for_control = 8;
constexpr std::size_t baseline_points = 20;

/// A Shewhart chart of individual values.
struct Control {
    double centre = 0;  // the median of the first points, which an outlier among them does not move
    double sigma = 0;   // the mean moving range of all points over 1.128, which a drift hardly widens
    std::vector<Signal> signals;
    /// A long chart has a chance signal somewhere. This asks for a present one: the last point is beyond a limit, or
    /// three of the last five complete a rule.
    bool drifting = false;

    double lower_limit() const { return centre - 3 * sigma; }
    double upper_limit() const { return centre + 3 * sigma; }
};

/// Nothing for too few points.
std::optional<Control> control_of(std::span<const double> points);

}  // namespace panelcheck::reports
