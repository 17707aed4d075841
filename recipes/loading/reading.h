#pragma once

#include <algorithm>

#include "files/toml_table.h"
#include "recipes/recipe.h"

namespace panelcheck {

/// Checks a table's keys, and that it names its datasheet section in `source` or is marked `assumed`.
/// What is assumed is added to the recipe's list.
TomlTable sourced(const TomlTable& table, std::vector<std::string_view> keys, Recipe& recipe);

/// The same for a table that may leave its source to the one around it.
TomlTable nested(const TomlTable& table, std::vector<std::string_view> keys, Recipe& recipe);

Millimetres read_size(const TomlValue& value);
std::string read_words(const TomlValue& value);
std::uint8_t read_byte(const TomlValue& value);
/// From a table's `clause` and `class`.
Clause read_clause(const TomlTable& table);
bool read_flag(const TomlTable& table, std::string_view key);

template <typename Enum>
std::vector<Enum> read_choices(const TomlValue& list) {
    std::vector<Enum> values;
    for (const TomlValue& item : list.list()) {
        const auto value = item.choice<Enum>();
        if (std::find(values.begin(), values.end(), value) != values.end()) {
            item.refuse("'" + item.as_typed() + "' stands twice");
        }
        values.push_back(value);
    }
    if (values.empty()) {
        list.refuse("must list at least one of " + listed_names<Enum>());
    }
    return values;
}

std::vector<Step> read_steps(const TomlValue& list, Recipe& recipe);

// Each reads its tables of the file, and may rely on those before it.
void read_geometry(const TomlTable& root, Recipe& recipe);
void read_drive(const TomlTable& root, Recipe& recipe);
void read_criteria(const TomlTable& root, Recipe& recipe);
void read_chips(const TomlTable& criteria, Recipe& recipe);
void read_limits(const TomlTable& root, Recipe& recipe);
void read_acceptance(const TomlTable& root, Recipe& recipe);

}  // namespace panelcheck
