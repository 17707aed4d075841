#pragma once

#include <vector>

#include "recipes/criteria/judgement.h"
#include "recipes/recipe.h"

namespace panelcheck::station {

/// The marks of the surface that fail a module which nothing else fails; otherwise none.
std::vector<Finding> marks_to_wipe(const Evidence& evidence, const Recipe& recipe);

/// The marks of the surface from before a wipe that are not there after it, as dust.
std::vector<Finding> wiped_away(const std::vector<Finding>& before, const std::vector<Finding>& after);

}  // namespace panelcheck::station
