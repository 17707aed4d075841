#pragma once

#include <string>
#include <vector>

namespace panelcheck::cli {

using TextRow = std::vector<std::string>;

/// Rows in aligned columns, the first being the heading.
std::string table_text(const std::vector<TextRow>& rows);

}  // namespace panelcheck::cli
