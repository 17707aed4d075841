#pragma once

#include "vocabulary/display.h"

namespace panelcheck {

enum class Pattern { all_on, all_off, checker, checker_inverse, flag, fill_10, fill_20, fill_80, grey_ramp };
constexpr auto names_of(Pattern) {
    return name_list("all_on", "all_off", "checker", "checker_inverse", "flag", "fill_10", "fill_20", "fill_80",
                     "grey_ramp");
}

/// `flag` differs from every mirror image and shift of itself. The fills spread their pixels evenly over rows and
/// columns. `grey_ramp` runs through 16 levels (17 x level) from left to right.
Picture draw_pattern(Pattern pattern, int cols, int rows);

}  // namespace panelcheck
