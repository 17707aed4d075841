#pragma once

#include "station/cli/command.h"

namespace panelcheck::cli {

Command bench_calibrate_subcommand();

}  // namespace panelcheck::cli
