#pragma once

#include "db/database.h"
#include "station/cli/command.h"
#include "vocabulary/display.h"

namespace panelcheck::cli {

// What the commands on lots, units, users and switching have in common.

Option reason_option(const std::string& help);
Option supplier_option();
Option part_option();
Option report_option();

std::optional<std::string> optional_text(const Arguments& arguments, const std::string& name);
/// Of a lot or a unit, without the blanks that a scanner or a paste may add.
std::string typed_name(const Arguments& arguments, const std::string& name);

/// Tells apart the modules of different parts that have one serial.
Option units_lot_option();
/// The part that --part names, or that of the lot that --lot names.
std::optional<std::string> chosen_part(const Arguments& arguments, const db::Database& database);

Option submission_option();
std::optional<int> chosen_submission(const Arguments& arguments);

Option bus_option();
std::optional<Bus> chosen_bus(const Arguments& arguments);

db::Database open_database(const Arguments& arguments, db::Access access);
/// Null where none has been made yet, so that a call can be checked before one is.
std::unique_ptr<db::Database> open_database_if_present(const Arguments& arguments);

std::vector<Option> demo_options();
/// Without --db, a demonstration stays out of the station's own database.
std::filesystem::path demo_database_path(const Arguments& arguments);
/// Beside the database, and named after it and the lot or study.
std::filesystem::path demo_report_path(const db::Database& database, const std::string& subject);

}  // namespace panelcheck::cli
