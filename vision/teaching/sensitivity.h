#pragma once

#include "vision/taught.h"

namespace panelcheck::vision {

enum Sight : std::uint8_t { full_sight, less_sight, blind_sight };

/// For each of the teaching's cells under that light: whether a mark must be more than twice as strong as on plain
/// glass to be found, and whether one of ordinary strength could hide.
cv::Mat1b sight_of(const Taught& taught, Light light);

/// Where one could hide in both lights, and would count: in the recipe's zones, or at the edge. The largest is first.
std::vector<Box> find_blind_places(const Taught& taught, const Recipe& recipe);

}  // namespace panelcheck::vision
