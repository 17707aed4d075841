#pragma once

#include "db/sync/local_tables.h"
#include "db/sync/server.h"

namespace panelcheck::db {

/// Gives the server's schema `panelcheck` the tables, columns, indexes and views that this database has and it lacks,
/// and sync's own tables, all or none. Nothing is dropped, so stations of different versions can share a server.
void extend_server_schema(const Server& server, const Database& database, const std::vector<LocalTable>& tables);

}  // namespace panelcheck::db
