#pragma once

#include <nlohmann/json_fwd.hpp>

#include "recipes/criteria/judgement.h"

namespace panelcheck::reports {

nlohmann::ordered_json finding_json(const Finding& finding);
nlohmann::ordered_json measurement_json(const Measurement& measurement);
nlohmann::ordered_json violation_json(const Violation& violation);

/// verdict, findings, violations, doubts and not_checked, and measurements where there are any.
nlohmann::ordered_json judgement_json(const Judgement& judgement);

}  // namespace panelcheck::reports
