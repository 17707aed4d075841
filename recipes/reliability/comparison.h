#pragma once

#include "recipes/recipe.h"
#include "recipes/reliability/history.h"

namespace panelcheck {

/// From best to worst. `review` needs a person's word, and `open` more hours, units or readings.
enum class Standing { pass, review, open, fail };
constexpr auto names_of(Standing) {
    return name_list("pass", "review", "open", "fail");
}

/// What the datasheets ask of a unit after a stress.
enum class Demand { works, no_new_defect, luminance, current };
constexpr auto names_of(Demand) {
    return name_list("works", "no_new_defect", "luminance", "current");
}

struct Objection {
    Demand demand = Demand::works;
    Standing standing = Standing::fail;
    std::string text;
};

/// A reading as a share of the first.
struct Drift {
    std::string name;  // the limit's
    double share = 0;
};

struct Comparison {
    std::vector<Objection> objections;
    std::vector<std::string> excused;
    std::optional<double> luminance_share;
    std::vector<Drift> currents;  // with the display awake

    Standing standing() const;
    Standing standing(Demand demand) const;
    /// The one that is furthest from its first reading, or null.
    const Drift* widest_current() const;
};

/// Both readings are completed ones. What `first` lacks makes its demand `open`.
Comparison compare_readings(const StudyReading& first, const StudyReading& later, const Recipe& recipe,
                            const Stress& stress);

/// Why a reading cannot stand as the first: `fail` where the unit does not work, `open` where a value is missing.
std::vector<Objection> objections_to_first(const StudyReading& reading, const Recipe& recipe);

/// Null where the value is absent or no number.
const Reading* find_reading(const Evidence& evidence, const std::string& name);

}  // namespace panelcheck
