#pragma once

#include <string>
#include <string_view>

#include "recipes/recipe.h"

namespace panelcheck::station {

/// Trimmed. Throws InputError for one that is not fit text, or that breaks the recipe's pattern.
std::string checked_serial(std::string_view serial, const Recipe& recipe);

/// The serial in what a scanner sent: a serial alone, "PART|SERIAL", "PART;SERIAL", or an ISO/IEC 15434 format 06 label
/// with fields 1P and S. Throws InputError for a part number that is not the recipe's.
std::string serial_in_scan(std::string_view scan, const Recipe& recipe);

/// "L1-0042"
std::string generated_serial(const std::string& lot, std::int64_t unit_number);

}  // namespace panelcheck::station
