#pragma once

#include <map>
#include <string>
#include <string_view>

namespace panelcheck {

/// The text of every file below recipes/modules, by its path there.
std::map<std::string, std::string_view> shipped_files();

}  // namespace panelcheck
