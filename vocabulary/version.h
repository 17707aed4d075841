#pragma once

#include <string_view>

namespace panelcheck {

std::string_view program_version();

}  // namespace panelcheck
