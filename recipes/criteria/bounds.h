#pragma once

#include "vocabulary/units.h"

namespace panelcheck {

/// Sums and halves of decimal sizes miss their decimal value by rounding: (0.35 + 0.05) / 2 must count as 0.2.
constexpr double rounding_slack = 1e-10;

constexpr bool at_most(double value, double limit) {
    return value <= limit + rounding_slack;
}
constexpr bool below(double value, double limit) {
    return value < limit - rounding_slack;
}
constexpr bool at_most(Millimetres value, Millimetres limit) {
    return at_most(value.value, limit.value);
}
constexpr bool below(Millimetres value, Millimetres limit) {
    return below(value.value, limit.value);
}

}  // namespace panelcheck
