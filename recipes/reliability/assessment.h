#pragma once

#include "recipes/reliability/comparison.h"
#include "recipes/reliability/half_life.h"

namespace panelcheck {

struct AssessedReading {
    std::optional<Comparison> comparison;  // with the first reading; nothing for one before the stress or with an error
    bool counts = false;                   // towards the unit's standing
    std::string remark;                    // why it does not
};

struct UnitAssessment {
    Standing standing = Standing::open;
    bool entered = false;   // it has a first reading that later ones can be held against
    bool left_out = false;  // it did not work before the stress, so it says nothing about the stress
    std::optional<double> judged_at_hours;
    std::vector<std::string> grounds;
    std::vector<AssessedReading> readings;  // one for each of its history's
    std::vector<LuminancePoint> luminance;  // one for each time, from 0 h
    std::optional<Decay> decay;
};

struct LifetimeEstimate {
    HalfLife half_life;
    int units = 0;             // that it rests on
    double longest_hours = 0;  // of their readings
};

struct StudyAssessment {
    Standing standing = Standing::open;
    std::vector<std::string> grounds;
    std::vector<UnitAssessment> units;
    std::optional<LifetimeEstimate> lifetime;
    /// In sentences: how far the estimate can be trusted, or why there is none. It is no part of the standing.
    std::vector<std::string> lifetime_notes;
};

/// A unit is judged at its first reading that has the stress's hours and the sheet's recovery time. An earlier reading
/// can only fail it, and a later one serves the lifetime alone. A repeat replaces a reading, unless that one failed.
UnitAssessment assess_unit(const UnitHistory& unit, const Recipe& recipe, const Stress& stress);

StudyAssessment assess_study(std::span<const UnitHistory> units, const Recipe& recipe, const Stress& stress);

/// Throws InputError for an id that the recipe does not have.
const Stress& require_stress(const Recipe& recipe, const std::string& id);

/// "1,250 h", "0.5 h"
std::string hours_text(double hours);
/// To the two digits that an estimate deserves: "34,000 h".
std::string rough_hours_text(double hours);
/// "before the stress", "after 120 h"
std::string occasion_text(const Occasion& occasion);

}  // namespace panelcheck
