#pragma once

#include <string>
#include <vector>

namespace panelcheck::cli {

using TextRow = std::vector<std::string>;

/// Rows in aligned columns, the first being the heading.
std::string table_text(const std::vector<TextRow>& rows);

/// A stored time, for a table: "2026-01-31 09:30 UTC".
std::string time_text(const std::string& timestamp);

}  // namespace panelcheck::cli
