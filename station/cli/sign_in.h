#pragma once

#include "station/cli/command.h"
#include "station/people/people.h"

namespace panelcheck::cli {

Option user_option();

/// --user, with a PIN once the database has users. Until then it is only a name for the record.
station::Person acting_person(const Arguments& arguments, db::Database& database);
/// `database` is null where there is none yet.
station::Person acting_person(const Arguments& arguments, db::Database* database);

/// Asked on the terminal without echo, or read as the next line of standard input.
std::string read_pin(const std::string& prompt);

}  // namespace panelcheck::cli
