#pragma once

#include <nlohmann/json_fwd.hpp>

#include "reports/document/document.h"
#include "reports/reliability/study_data.h"

namespace panelcheck::reports {

/// A recipe's stresses, what it asks after them, and its lifetime.
nlohmann::ordered_json reliability_json(const Recipe& recipe);
/// The burn-in's samples are many, so they are there only when asked for.
nlohmann::ordered_json study_json(const Study& study, bool with_samples = false);
/// A row for each reading and for each sample of a burn-in.
Sheet study_sheet(const Study& study);

Document study_report(const db::Database& database, const std::string& name);

}  // namespace panelcheck::reports
