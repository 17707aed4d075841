#pragma once

#include "db/reliability/study_records.h"
#include "recipes/reliability/assessment.h"

namespace panelcheck::reports {

/// A study as it is recorded, judged by the recipe that it began with.
struct Study {
    db::StudySummary summary;
    Recipe recipe;
    Stress stress;
    std::vector<UnitHistory> units;
    StudyAssessment assessment;  // its units are in the same order
};

/// Throws InputError when there is none.
Study load_study(const db::Database& database, const std::string& name);

/// A reading's row, as the report, the sheet and the terminal show it.
struct ReadingLine {
    std::optional<double> luminance;  // cd/m²
    std::optional<double> luminance_share;
    std::optional<Drift> current;      // the one that has moved most
    std::optional<Standing> standing;  // nothing before the stress, and for an error
    std::vector<std::string> remarks;
};
ReadingLine reading_line(const Study& study, std::size_t unit, std::size_t reading);

/// A unit's standing, or "left_out".
std::string_view standing_name(const UnitAssessment& unit);
/// "34,000 h (95 %: 28,000 h to 41,000 h)"
std::string half_life_text(const HalfLife& life);
/// "at least 23,000 h (25 °C, checkerboard)"
std::string stated_lifetime_text(const Reliability& reliability);
/// What the sheet asks of each unit, in a sentence.
std::string demands_text(const Reliability& reliability);

}  // namespace panelcheck::reports
