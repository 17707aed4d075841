#pragma once

#include "db/attempt_records.h"

namespace panelcheck::db {

/// The rows that load_result() reads back.
void add_result_rows(Database& database, Id attempt, const AttemptResult& result);

}  // namespace panelcheck::db
