#pragma once

#include "recipes/criteria/tally.h"

namespace panelcheck {

bool is_chip(const Finding& finding);

/// Judges the chips among the findings. One that passes only if it is shallow, and has no depth, is among `at_worst`.
/// Throws InputError for a chip without its place or sizes.
Tally tally_chips(const std::vector<Finding>& findings, const Recipe& recipe);

}  // namespace panelcheck
