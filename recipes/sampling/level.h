#pragma once

#include <string>
#include <string_view>

namespace panelcheck {

/// An inspection level as the standards print it: "S-1" for "s1", "II" for "ii". Other text comes back unchanged.
std::string printed_level(std::string_view typed);

}  // namespace panelcheck
