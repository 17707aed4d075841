#pragma once

#include <string>
#include <vector>

namespace panelcheck::db {

/// "PNLC", in the file's header.
constexpr int application_id = 0x504E4C43;

/// Script k takes a database from version k to k + 1. A released script never changes: a change is a new script.
using Migrations = std::vector<std::string>;
const Migrations& schema_migrations();

}  // namespace panelcheck::db
