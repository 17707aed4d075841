#pragma once

#include <string>

namespace panelcheck {

/// Whether the whole serial matches. Throws InputError when the pattern is no regular expression.
bool matches_pattern(const std::string& serial, const std::string& pattern);

}  // namespace panelcheck
