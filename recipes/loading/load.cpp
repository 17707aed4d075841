#include "recipes/load.h"

#include <filesystem>

#include <fmt/core.h>

#include "files/suggestion.h"
#include "files/text.h"
#include "files/toml_spelling.h"
#include "recipes/loading/reading.h"
#include "recipes/loading/shipped.h"
#include "recipes/serial_pattern.h"
#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

namespace fs = std::filesystem;

constexpr int newest_format = 1;

struct SourceFile {
    std::string name;
    std::string text;
};

/// A file beside the recipe wins over a shipped one of the same name.
SourceFile included_file(const TomlValue& entry, const std::optional<fs::path>& folder) {
    const std::string name = read_words(entry);
    std::error_code unreadable;
    if (folder && fs::exists(*folder / name, unreadable)) {
        return {(*folder / name).string(), read_text_file(*folder / name)};
    }
    const auto shipped = shipped_files();
    if (!shipped.contains(name)) {
        entry.refuse(fmt::format("'{}' is neither beside the recipe nor shipped", name));
    }
    return {name, std::string(shipped.at(name))};
}

std::string without_lines(std::string_view text, int first, int last) {
    std::string kept;
    int line = 1;
    for (const char letter : text) {
        if (line < first || line > last) {
            kept += letter;
        }
        line += letter == '\n' ? 1 : 0;
    }
    return kept;
}

/// A key above the first heading would fall into another table once the files are joined into one.
void require_heading_first(std::string_view text, const TomlTable& tables) {
    while (trimmed(text).starts_with('#')) {
        text = trimmed(text);
        text.remove_prefix(std::min(text.find('\n'), text.size()));
    }
    if (!trimmed(text).starts_with('[')) {
        tables.refuse("an included file must begin with a [table]");
    }
}

/// Merges the included files into `root`, and returns the whole as one text.
std::string merge_includes(TomlTable& root, const SourceFile& file, const std::optional<fs::path>& folder) {
    std::string text = strictly_spelt_toml(file.text, file.name);
    const auto includes = root.find("include");
    if (!includes) {
        return text;
    }
    text = without_lines(text, includes->first_line(), includes->last_line());
    for (const TomlValue& entry : includes->list()) {
        const SourceFile included = included_file(entry, folder);
        const TomlTable tables = parse_toml(included.text, included.name);
        const std::string strict = strictly_spelt_toml(included.text, included.name);
        require_heading_first(strict, tables);
        root.merge(tables);
        text.append("\n").append(strict);
    }
    return text;
}

void read_identity(const TomlTable& root, Recipe& recipe) {
    recipe.name = read_words(root["name"]);
    recipe.maker = read_words(root["maker"]);
    recipe.part = read_words(root["part"]);
    recipe.datasheet = read_words(root["datasheet"]);
    if (const auto pattern = root.find("serial_pattern")) {
        const std::string expression = read_words(*pattern);
        try {
            matches_pattern("", expression);
        } catch (const InputError& error) {
            pattern->refuse(error.what());
        }
        recipe.serial_pattern = expression;
    }
}

Recipe read_recipe(const SourceFile& file, const std::optional<fs::path>& folder) {
    TomlTable root = parse_toml(file.text, file.name);
    if (const auto format = root.find("format"); format && format->integer(1, 1000) > newest_format) {
        format->refuse(fmt::format("this recipe needs a newer panelcheck; this one reads format {}", newest_format));
    }
    const std::vector<std::string_view> keys{
        "format",  "name",     "maker",     "part",     "datasheet",   "serial_pattern", "include",      "geometry",
        "display", "touch",    "rails",     "power_up", "initialise",  "power_down",     "capture",      "conditions",
        "optics",  "criteria", "checklist", "sampling", "reliability", "lifetime",       "not_inspected"};
    if (!root.allow(keys).find("format")) {
        root.refuse("'format' is missing: a recipe begins with format = 1");
    }
    Recipe recipe;
    recipe.text = merge_includes(root, file, folder);
    root.allow(keys);
    for (const auto read : {read_identity, read_geometry, read_drive, read_criteria, read_limits, read_acceptance}) {
        read(root, recipe);
    }
    return recipe;
}

}  // namespace

std::vector<std::string> shipped_recipe_names() {
    std::vector<std::string> names;
    for (const auto& file : shipped_files()) {
        if (const fs::path path = file.first; !path.has_parent_path()) {
            names.push_back(path.stem().string());
        }
    }
    return names;
}

Recipe load_recipe(const std::string& name_or_path) {
    const std::vector<std::string> names = shipped_recipe_names();
    for (const std::string& name : names) {
        if (folded_name(name) == folded_name(name_or_path)) {
            return parse_recipe(shipped_files().at(name + ".toml"), name + ".toml");
        }
    }
    const fs::path path = name_or_path;
    std::error_code unreadable;
    if (!path.has_parent_path() && !path.has_extension() && !fs::exists(path, unreadable)) {
        throw InputError(fmt::format("'{}' is neither a shipped recipe nor a file; {}", name_or_path,
                                     suggestion(name_or_path, {names.begin(), names.end()})));
    }
    return read_recipe({name_or_path, read_text_file(path)}, path.parent_path());
}

Recipe parse_recipe(std::string_view text, const std::string& source) {
    return read_recipe({source, std::string(text)}, std::nullopt);
}

}  // namespace panelcheck
