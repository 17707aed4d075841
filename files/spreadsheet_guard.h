#pragma once

#include <string>

namespace panelcheck {

/// Puts an apostrophe before whatever a spreadsheet would run as a formula or convert to a number or date.
std::string guarded_for_spreadsheets(std::string text);

/// Undoes that. An apostrophe that guards nothing is part of the text.
std::string without_spreadsheet_guard(std::string text);

}  // namespace panelcheck
