#pragma once

#include "db/database.h"
#include "recipes/reliability/history.h"

namespace panelcheck::db {

struct StudySummary {
    Id id = 0;
    std::string name;
    Id recipe_id = 0;
    std::string stress;  // its id in that recipe
    bool is_virtual = false;
    std::string person;
    std::string started_at;
};

std::optional<StudySummary> find_study(const Database& database, const std::string& name);
/// Throws InputError when there is none.
StudySummary require_study(const Database& database, const std::string& name);
/// Oldest first.
std::vector<StudySummary> list_studies(const Database& database);
/// In the order in which they were entered.
std::vector<UnitHistory> load_study_units(const Database& database, Id study);

// These add rows and hold no rule: station/reliability decides what may be added.

Id add_study(Database& database, const StudySummary& study);
/// Does nothing for a serial that the study has.
void add_study_unit(Database& database, Id study, const std::string& serial);
void add_study_reading(Database& database, Id unit, Id attempt, const Occasion& occasion);
void add_study_ruling(Database& database, const StudyRuling& ruling);
Id add_burn_in(Database& database, Id unit, Id bench, double from_hours, const std::string& person);
void add_burn_in_sample(Database& database, Id burn_in, const BurnInSample& sample);
void add_burn_in_end(Database& database, Id burn_in, BurnInOutcome outcome, const std::string& cause);

}  // namespace panelcheck::db
