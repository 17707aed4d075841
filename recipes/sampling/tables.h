#pragma once

#include "recipes/sampling/plan.h"

namespace panelcheck {

// Each fills in the letters, n, Ac and Re.
Plan mil_105e_plan(const SamplingRule& rule, std::int64_t lot_size, Severity severity);
Plan mil_1916_plan(const SamplingRule& rule, std::int64_t lot_size, Severity severity);

}  // namespace panelcheck
