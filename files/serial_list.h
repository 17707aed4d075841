#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace panelcheck {

/// The serials of a CSV with a `serial` column, or of one serial a line, in order and as text.
/// Throws InputError for an empty list or a serial that stands twice.
std::vector<std::string> parse_serial_list(std::string_view text, const std::string& source);

}  // namespace panelcheck
