// The tables about lots and people: sampling, the operator's checklist, and the reliability tests.
#include <fmt/core.h>

#include "recipes/loading/reading.h"
#include "recipes/sampling/level.h"
#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

SamplingRule read_sampling_rule(const TomlValue& value, Standard standard, Recipe& recipe) {
    const bool has_aql = standard == Standard::mil_105e;
    const TomlTable table =
        has_aql ? nested(value.table(), {"level", "aql"}, recipe) : nested(value.table(), {"level"}, recipe);
    SamplingRule rule{standard, printed_level(read_words(table["level"])), has_aql ? table["aql"].positive() : 0};
    try {
        plan_for(rule, 2, Severity::normal);
    } catch (const InputError& error) {
        table.refuse(error.what());
    }
    return rule;
}

void read_sampling(const TomlTable& root, Recipe& recipe) {
    const TomlTable table = sourced(root["sampling"].table(), {"standard", "major", "minor"}, recipe);
    const auto standard = table["standard"].choice<Standard>();
    recipe.major_sampling = read_sampling_rule(table["major"], standard, recipe);
    recipe.minor_sampling = read_sampling_rule(table["minor"], standard, recipe);
}

template <typename Item>
std::string read_new_id(const TomlTable& table, const std::vector<Item>& earlier) {
    std::string id = read_words(table["id"]);
    if (std::any_of(earlier.begin(), earlier.end(), [&](const Item& item) { return item.id == id; })) {
        table["id"].refuse(fmt::format("'{}' stands twice", id));
    }
    return id;
}

void read_checklist(const TomlTable& root, Recipe& recipe) {
    for (const TomlTable& entry : sourced(root["checklist"].table(), {"items"}, recipe).tables("items")) {
        const TomlTable table = nested(entry, {"id", "clause", "class", "text", "once_a_lot"}, recipe);
        recipe.checklist.push_back({read_new_id(table, recipe.checklist), read_clause(table), read_words(table["text"]),
                                    read_flag(table, "once_a_lot")});
    }
}

Stress read_stress(const TomlTable& entry, Recipe& recipe) {
    const TomlTable table =
        nested(entry, {"id", "condition", "hours", "operating", "units", "ignore_polarizer"}, recipe);
    Stress stress{.id = read_new_id(table, recipe.reliability.stresses),
                  .condition = read_words(table["condition"]),
                  .operating = read_flag(table, "operating"),
                  .ignore_polarizer = read_flag(table, "ignore_polarizer")};
    if (stress.operating || table.find("hours")) {
        stress.hours = table["hours"].positive();
    }
    if (const auto units = table.find("units")) {
        stress.units = static_cast<int>(units->integer(1, 10000));
    }
    return stress;
}

void read_reliability(const TomlTable& root, Recipe& recipe) {
    Reliability& reliability = recipe.reliability;
    if (const auto value = root.find("reliability")) {
        const TomlTable table =
            sourced(value->table(), {"luminance_above", "current_within", "recovery_hours", "stresses"}, recipe);
        reliability.luminance_above = table["luminance_above"].number(0, 1);
        if (const auto share = table.find("current_within")) {
            reliability.current_within = share->number(0, 1);
        }
        if (const auto hours = table.find("recovery_hours")) {
            reliability.recovery_hours = hours->number(0, 1000);
        }
        for (const TomlTable& entry : table.tables("stresses")) {
            reliability.stresses.push_back(read_stress(entry, recipe));
        }
    }
    if (const auto value = root.find("lifetime")) {
        const TomlTable table = sourced(value->table(), {"hours", "condition"}, recipe);
        reliability.lifetime_hours = table["hours"].positive();
        reliability.lifetime_condition = read_words(table["condition"]);
    }
}

}  // namespace

void read_acceptance(const TomlTable& root, Recipe& recipe) {
    read_sampling(root, recipe);
    read_checklist(root, recipe);
    read_reliability(root, recipe);
}

}  // namespace panelcheck
