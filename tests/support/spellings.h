#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace panelcheck::testing {

struct Spelling {
    std::string name;
    std::string bytes;
};

/// `text` with every `from` as `to`. Throws when there is none, so that a test cannot miss its mark.
std::string replaced(std::string text, std::string_view from, std::string_view to);

// Each gives the same content, from clean UTF-8 that fits Windows-1252, as people and their programs save it.

/// Encodings, line ends and empty rows.
std::vector<Spelling> text_spellings(const std::string& text);
/// Those, and separators, decimal commas, the header's letter case and a title. No cell may hold a comma.
std::vector<Spelling> csv_spellings(const std::string& text);
/// Those, and tabs, semicolons at line ends, decimal commas, the keys' letter case and a title.
std::vector<Spelling> toml_spellings(const std::string& text);

}  // namespace panelcheck::testing
