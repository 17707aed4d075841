#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace panelcheck {

// An enum gets its spelling in files, JSON and flags from a `names_of(Enum)` beside it, which lists them in order.

template <typename... Texts>
constexpr auto name_list(Texts... texts) {
    return std::array<std::string_view, sizeof...(Texts)>{texts...};
}

template <typename Enum>
constexpr std::string_view name_of(Enum value) {
    return names_of(Enum{}).at(static_cast<std::size_t>(value));
}

/// Trimmed, in lower case, with inner blanks and hyphens as underscores: " Surface Spot" is "surface_spot".
std::string folded_name(std::string_view text);

template <typename Enum>
std::optional<Enum> parse_name(std::string_view text) {
    const std::string wanted = folded_name(text);
    const auto names = names_of(Enum{});
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (folded_name(names[i]) == wanted) {
            return static_cast<Enum>(i);
        }
    }
    return std::nullopt;
}

template <typename Enum>
constexpr auto all_of_enum() {
    std::array<Enum, names_of(Enum{}).size()> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = static_cast<Enum>(i);
    }
    return values;
}

/// "a, b, c", for a message that says what would have been accepted.
template <typename Enum>
std::string listed_names() {
    std::string list;
    for (const std::string_view name : names_of(Enum{})) {
        list.append(list.empty() ? "" : ", ").append(name);
    }
    return list;
}

}  // namespace panelcheck
