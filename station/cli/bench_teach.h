#pragma once

#include "station/cli/command.h"

namespace panelcheck::cli {

Command bench_teach_subcommand();

}  // namespace panelcheck::cli
