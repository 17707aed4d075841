#pragma once

#include "recipes/criteria/judgement.h"
#include "recipes/recipe.h"

namespace panelcheck {

/// Applies the criteria for findings alone. `gaps` are the criteria that the frames could not serve.
Judgement judge_findings(std::vector<Finding> findings, const Recipe& recipe, const std::vector<Gap>& gaps = {});

/// Applies the whole recipe. A limit without a reading, or an unanswered item of the checklist, is a gap of its own.
Judgement judge_module(const Evidence& evidence, const Recipe& recipe);

/// `review` when the limit lies within the reading's uncertainty.
Measurement judge_reading(const Reading& reading, const Limit& limit);

}  // namespace panelcheck
