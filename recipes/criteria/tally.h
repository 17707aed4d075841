#pragma once

#include "recipes/criteria/effect.h"

namespace panelcheck {

/// What a set of findings comes to, over all the readings that their uncertainties allow.
struct Tally {
    std::vector<Violation> as_measured;
    std::vector<Violation> at_worst;  // every violation that some reading gives
    bool can_pass = true;             // some reading gives none
};

/// `effects` has an entry for each finding, from effects_of(); an empty one is left out.
Tally tally(const std::vector<Finding>& findings, const std::vector<std::vector<Effect>>& effects,
            const Criteria& criteria);

}  // namespace panelcheck
