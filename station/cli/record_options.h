#pragma once

#include "db/database.h"
#include "station/cli/command.h"
#include "vocabulary/display.h"

namespace panelcheck::cli {

// What the commands on lots, units, users and switching have in common.

Option reason_option(const std::string& help);
Option supplier_option();

std::optional<std::string> optional_text(const Arguments& arguments, const std::string& name);

Option bus_option();
std::optional<Bus> chosen_bus(const Arguments& arguments);

db::Database open_database(const Arguments& arguments, db::Access access);
/// Null where none has been made yet, so that a call can be checked before one is.
std::unique_ptr<db::Database> open_database_if_present(const Arguments& arguments);

std::vector<Option> demo_options();
/// Without --db, a demonstration stays out of the station's own database.
std::filesystem::path demo_database_path(const Arguments& arguments);

}  // namespace panelcheck::cli
