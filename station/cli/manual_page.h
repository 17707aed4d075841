#pragma once

#include "station/cli/command.h"

namespace panelcheck::cli {

/// panelcheck(1) in roff, from the same words as --help.
std::string manual_page(const std::vector<Command>& commands);

}  // namespace panelcheck::cli
