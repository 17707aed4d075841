#include "files/toml_table.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "files/code_page.h"
#include "files/suggestion.h"
#include "files/text.h"
#include "files/toml_spelling.h"
#include "vocabulary/errors.h"

namespace panelcheck {

/// A copy of the parsed tree that knows where each value stood, so that toml++ stays out of our headers.
struct TomlNode {
    enum class Type { text, integer, real, flag, list, table, date };

    Type type = Type::table;
    std::shared_ptr<const std::string> source;
    int first_line = 1;
    int last_line = 1;
    std::string key;
    std::string path;
    std::string text;  // any single value, as text
    double number = 0;
    std::int64_t integer = 0;
    std::vector<std::shared_ptr<TomlNode>> children;

    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError(fmt::format("{}:{}: {}{}{}", *source, first_line, path, path.empty() ? "" : ": ", cause));
    }

    void expect(Type wanted, const char* description) const {
        if (type != wanted) {
            refuse(text.empty() ? fmt::format("must be {}", description)
                                : fmt::format("must be {}, not '{}'", description, text));
        }
    }
};

namespace {

using Type = TomlNode::Type;
constexpr std::size_t max_toml_bytes = std::size_t{4} << 20U;
constexpr int max_depth = 32;

void copy_single_value(const toml::node& from, TomlNode& node) {
    if (const auto* text = from.as_string()) {
        node.type = Type::text;
        node.text = text->get();
    } else if (const auto* integer = from.as_integer()) {
        node.type = Type::integer;
        node.integer = integer->get();
        node.number = static_cast<double>(node.integer);
        node.text = std::to_string(node.integer);
    } else if (const auto* real = from.as_floating_point()) {
        node.type = Type::real;
        node.number = real->get();
        node.text = fmt::format("{}", node.number);
    } else if (const auto* flag = from.as_boolean()) {
        node.type = Type::flag;
        node.text = flag->get() ? "true" : "false";
    } else {
        node.type = Type::date;
    }
}

std::shared_ptr<TomlNode> copy_tree(const toml::node& from, const std::shared_ptr<const std::string>& source,
                                    const std::string& path, int depth) {
    auto node = std::make_shared<TomlNode>();
    node->source = source;
    node->first_line = std::max(1, static_cast<int>(from.source().begin.line));
    node->last_line = std::max(node->first_line, static_cast<int>(from.source().end.line));
    node->path = path;
    if (depth > max_depth) {
        node->refuse("is nested too deeply");
    }
    if (const auto* table = from.as_table()) {
        std::set<std::string> seen;
        for (const auto& [key, value] : *table) {
            const std::string name(key.str());
            auto child =
                copy_tree(value, source, fmt::format("{}{}{}", path, path.empty() ? "" : ".", name), depth + 1);
            child->key = name;
            if (!seen.insert(folded_name(name)).second) {
                child->refuse("stands twice, in different spellings");
            }
            node->children.push_back(std::move(child));
        }
        std::stable_sort(node->children.begin(), node->children.end(),
                         [](const auto& a, const auto& b) { return a->first_line < b->first_line; });
    } else if (const auto* list = from.as_array()) {
        node->type = Type::list;
        for (const toml::node& item : *list) {
            const std::string item_path = fmt::format("{}[{}]", path, node->children.size() + 1);
            node->children.push_back(copy_tree(item, source, item_path, depth + 1));
        }
    } else {
        copy_single_value(from, *node);
    }
    return node;
}

}  // namespace

TomlValue::TomlValue(std::shared_ptr<TomlNode> node) : node_(std::move(node)) {}

bool TomlValue::is_text() const {
    return node_->type == Type::text;
}
bool TomlValue::is_table() const {
    return node_->type == Type::table;
}

std::string TomlValue::text() const {
    node_->expect(Type::text, "text in quotes");
    if (has_unknown_letters(node_->text)) {
        refuse(unknown_letters_cause);
    }
    return node_->text;
}

bool TomlValue::flag() const {
    node_->expect(Type::flag, "true or false");
    return node_->text == "true";
}

double TomlValue::number() const {
    if (is_text() && !comma_is_ambiguous(trimmed(node_->text))) {
        if (const auto value = parse_decimal(node_->text)) {
            return *value;
        }
    }
    if (node_->type != Type::integer) {
        node_->expect(Type::real, "a number");
    }
    if (!std::isfinite(node_->number)) {
        refuse("must be a finite number");
    }
    return node_->number;
}

double TomlValue::number(double min, double max) const {
    const double value = number();
    if (value < min || value > max) {
        refuse(fmt::format("must be from {:g} to {:g}, not {:g}", min, max, value));
    }
    return value;
}

double TomlValue::positive() const {
    const double value = number();
    if (value <= 0) {
        refuse(fmt::format("must be above zero, not {:g}", value));
    }
    return value;
}

std::int64_t TomlValue::integer(std::int64_t min, std::int64_t max) const {
    std::int64_t value = node_->integer;
    if (node_->type != Type::integer) {
        const double real = number();
        if (real != std::floor(real) || std::abs(real) > 1e15) {
            refuse(fmt::format("must be a whole number, not {:g}", real));
        }
        value = static_cast<std::int64_t>(real);
    }
    if (value < min || value > max) {
        refuse(fmt::format("must be from {} to {}, not {}", min, max, value));
    }
    return value;
}

std::vector<TomlValue> TomlValue::list() const {
    node_->expect(Type::list, "a list in [brackets]");
    return {node_->children.begin(), node_->children.end()};
}

std::vector<TomlValue> TomlValue::list(std::size_t count) const {
    std::vector<TomlValue> items = list();
    if (items.size() != count) {
        refuse(fmt::format("must list {} values, not {}{}", count, items.size(),
                           items.size() > count ? " (inside a list, a decimal needs a point)" : ""));
    }
    return items;
}

TomlTable TomlValue::table() const {
    node_->expect(Type::table, "a table");
    return TomlTable(node_);
}

std::string TomlValue::as_typed() const {
    return node_->type == Type::integer || node_->type == Type::real ? node_->text : text();
}

std::string TomlValue::path() const {
    return node_->path;
}
int TomlValue::first_line() const {
    return node_->first_line;
}
int TomlValue::last_line() const {
    return node_->last_line;
}
void TomlValue::refuse(const std::string& cause) const {
    node_->refuse(cause);
}

TomlTable::TomlTable(std::shared_ptr<TomlNode> node) : node_(std::move(node)) {}

const TomlTable& TomlTable::allow(const std::vector<std::string_view>& keys) const {
    for (const auto& child : node_->children) {
        const std::string key = folded_name(child->key);
        if (std::none_of(keys.begin(), keys.end(), [&](std::string_view known) { return folded_name(known) == key; })) {
            child->refuse("unknown key; " + suggestion(key, keys));
        }
    }
    return *this;
}

TomlValue TomlTable::operator[](std::string_view key) const {
    if (auto value = find(key)) {
        return *value;
    }
    refuse(fmt::format("'{}' is missing", key));
}

std::optional<TomlValue> TomlTable::find(std::string_view key) const {
    const std::string wanted = folded_name(key);
    for (const auto& child : node_->children) {
        if (folded_name(child->key) == wanted) {
            return TomlValue(child);
        }
    }
    return std::nullopt;
}

std::vector<TomlTable> TomlTable::tables(std::string_view key) const {
    std::vector<TomlTable> found;
    if (const auto value = find(key)) {
        for (const TomlValue& item : value->list()) {
            found.push_back(item.table());
        }
    }
    return found;
}

std::vector<std::string> TomlTable::keys() const {
    std::vector<std::string> names;
    names.reserve(node_->children.size());
    for (const auto& child : node_->children) {
        names.push_back(child->key);
    }
    return names;
}

void TomlTable::merge(const TomlTable& other) {
    for (const auto& child : other.node_->children) {
        if (const auto own = find(child->key)) {
            own->refuse(fmt::format("also stands in {}:{}; keep one of the two", *child->source, child->first_line));
        }
        node_->children.push_back(child);
    }
}

std::string TomlTable::path() const {
    return node_->path;
}
void TomlTable::refuse(const std::string& cause) const {
    node_->refuse(cause);
}

TomlTable parse_toml(std::string_view text, const std::string& source) {
    if (text.size() > max_toml_bytes) {
        throw InputError(fmt::format("{}: larger than the limit of {} MiB", source, max_toml_bytes >> 20U));
    }
    try {
        const toml::table root = toml::parse(strictly_spelt_toml(text, source));
        return TomlTable(copy_tree(root, std::make_shared<const std::string>(source), "", 0));
    } catch (const toml::parse_error& error) {
        throw InputError(fmt::format("{}:{}: not valid TOML at column {}: {}", source, error.source().begin.line,
                                     error.source().begin.column, error.description()));
    }
}

std::string toml_quoted(std::string_view text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        const auto code = static_cast<unsigned char>(letter);
        if (code < 0x20 || code == 0x7F) {
            quoted += fmt::format("\\u{:04X}", code);
        } else {
            quoted.append(letter == '"' || letter == '\\' ? "\\" : "").push_back(letter);
        }
    }
    return quoted + '"';
}

}  // namespace panelcheck
