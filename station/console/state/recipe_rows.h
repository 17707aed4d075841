#pragma once

#include "recipes/recipe.h"
#include "station/console/state/rows.h"

namespace panelcheck::console {

/// The module, its rails, its limits and how it is sampled.
std::vector<Row> recipe_rows(const Recipe& recipe);
/// Each value that the datasheet does not give, and why it was chosen.
std::vector<Row> assumption_rows(const Recipe& recipe);

}  // namespace panelcheck::console
