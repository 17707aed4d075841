#pragma once

#include <optional>
#include <string>
#include <vector>

#include "recipes/criteria/criteria.h"

namespace panelcheck {

enum class Verdict { pass, fail, review, error };
constexpr auto names_of(Verdict) {
    return name_list("pass", "fail", "review", "error");
}

/// An instrument's value for the recipe's limit of that name, in amperes, watts, volts, cd/m² or as a plain number.
struct Reading {
    std::string name;
    double value = 0;
    double uncertainty = 0;
};

/// A check that could not be made. It holds the module at review unless it is waived.
struct Gap {
    std::string check;  // a limit's name, a checklist item's id, or words such as "touch" and "scratches"
    std::string reason;
    std::optional<std::string> waiver;  // the stated ground for going without it
};

struct ChecklistAnswer {
    std::string item;  // its id in the recipe
    bool good = false;
};

/// A fault of the module that has no size: a shorted rail, a controller that is silent, a missed touch target.
struct Malfunction {
    enum class Part { electrical, touch };
    friend constexpr auto names_of(Part) { return name_list("electrical", "touch"); }

    Part part = Part::electrical;
    std::string what;
};

/// All that was observed of one module, before any limit is applied. A changed recipe can judge it again.
struct Evidence {
    std::vector<Finding> findings;
    std::vector<Reading> readings;
    std::vector<ChecklistAnswer> checklist;
    std::vector<Malfunction> malfunctions;
    std::vector<Gap> gaps;
};

/// A reading beside its limits, in the unit that the datasheet uses.
struct Measurement {
    std::string name;
    double value = 0;
    double uncertainty = 0;
    std::string unit;
    std::optional<double> min;
    std::optional<double> typical;
    std::optional<double> max;
    Verdict verdict = Verdict::review;
};

struct Violation {
    Clause clause;
    std::string subject;  // a kind of finding, a limit's name or a checklist id: what a Pareto groups by
    std::string message;
    std::optional<double> measured;
    std::optional<double> limit;
    std::string unit;
    std::vector<std::size_t> findings;  // places in Judgement::findings
};

struct Judgement {
    Verdict verdict = Verdict::error;
    std::vector<Finding> findings;  // as given, with `zone` and `ignored` filled in
    std::vector<Measurement> measurements;
    std::vector<Violation> violations;
    std::vector<Violation> doubts;         // what might be a violation, for a person to decide
    std::vector<std::string> not_checked;  // a sentence each, with its waiver if it has one

    bool violates(DefectClass defect_class) const;
};

}  // namespace panelcheck
