#pragma once

#include "db/lot_records.h"
#include "recipes/recipe.h"

namespace panelcheck::station {

struct RejudgedUnit {
    std::string serial;
    Verdict recorded = Verdict::error;  // as it counted
    Verdict verdict = Verdict::error;   // a person's decision stands where the unit is in review under both recipes
    bool major = false;
    bool minor = false;
    bool changed = false;  // in verdict or in class
    Judgement judgement;
};

/// What a changed recipe would have decided, from the evidence of the attempts that counted.
struct Rejudgement {
    db::Disposition recorded = db::Disposition::open;  // by the sample, before any override
    db::Disposition disposition = db::Disposition::open;
    std::vector<db::ClassCount> classes;  // by the recipe's own sampling, at the recorded severities
    std::vector<RejudgedUnit> units;
    std::vector<std::string> cautions;  // where the record cannot answer for the new recipe
};

/// Throws InputError for a recipe of another part.
Rejudgement rejudge_lot(const db::Database& database, db::Id lot, const Recipe& recipe);

}  // namespace panelcheck::station
