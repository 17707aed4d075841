#pragma once

#include "db/lot_records.h"
#include "recipes/recipe.h"
#include "station/console/state/rows.h"
#include "station/sequence/observer.h"

namespace panelcheck::console {

Mark mark_of(Verdict verdict);
Mark mark_of(db::Disposition disposition);

/// The workflow's messages start in lower case and have no full stop.
std::string sentence(std::string message);
std::string capitals(std::string_view word);

/// "max 30", "0.26 to 0.34"
std::string bounds_text(std::optional<double> min, std::optional<double> max);
/// In the unit that the datasheet prints.
std::string bounds_text(const Limit& limit);
/// "Normal, n 80, Ac 1, Re 2"
std::string plan_text(const Plan& plan);
/// "Clause 3.1, minor"
std::string clause_text(const Clause& clause);

/// The first ground for a verdict in plain words, and how many more there are.
std::string reason_text(const Judgement& judgement);

/// What the station is doing; before the first step it checks the scan.
std::string step_text(std::optional<station::TestStep> step);

Row lot_row(const db::LotSummary& lot);

}  // namespace panelcheck::console
