#pragma once

#include <map>

#include "station/cli/batch.h"
#include "station/lots/lot_run.h"

namespace panelcheck::cli {

/// The faults of the virtual modules, by position in the draw.
using Injections = std::map<std::int64_t, std::vector<std::string>>;

Option inject_option();
/// From KIND@K. Throws InputError for a fault that the station would refuse, or a K beyond the draw.
Injections parse_injections(const std::vector<std::string>& typed, const station::TestStation& station,
                            std::int64_t drawn);

/// Tests what is left of the draw, asking at the terminal for whatever needs a person.
std::optional<Interruption> test_units(station::LotRun& run, station::TestStation& station,
                                       const Injections& injections);

/// Prints the lot as it stands, and gives the exit code for that.
ExitCode report_run(const Arguments& arguments, const db::Database& database, db::Id lot,
                    const std::optional<Interruption>& interruption);

}  // namespace panelcheck::cli
