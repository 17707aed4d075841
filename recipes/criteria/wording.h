#pragma once

#include <string>

#include "recipes/criteria/finding.h"

namespace panelcheck {

/// "surface spot"
std::string words_for(FindingKind kind);

/// To four significant digits, without an exponent or trailing zeros.
std::string figure(double value);

/// "15.2 mA", or the bare figure when there is no unit.
std::string figure(double value, const std::string& unit);

}  // namespace panelcheck
