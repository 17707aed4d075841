#pragma once

#include <limits>

#include "db/database.h"

namespace panelcheck::db {

struct LocalColumn {
    enum class Type { id, integer, real, text, blob };  // `id` is the row's own, or a reference to another row

    std::string name;
    Type type = Type::text;
    std::optional<std::string> default_sql;
};

/// A table as the database itself describes it, so that sync needs no list of its own.
struct LocalTable {
    std::string name;
    std::vector<LocalColumn> columns;
    Id last_id = 0;  // when it was described
};

/// All but the PINs, as of one moment, in the order in which they were made.
std::vector<LocalTable> tables_to_send(const Database& database);

std::string quoted_name(const std::string& name);
/// The first `count`, quoted and parted by commas.
std::string column_list(const LocalTable& table, std::size_t count = std::numeric_limits<std::size_t>::max());

struct Batch {
    std::string copy_text;  // in the text format of PostgreSQL's COPY
    std::int64_t rows = 0;
    Id last_id = 0;
};

/// The next rows after `after`, with `id_base` added to every id. It ends early once it holds a few megabytes.
Batch read_batch(const Database& database, const LocalTable& table, Id after, Id id_base, int most_rows);

/// Of the row's first columns, so that a column added later does not change it. Nothing where there is no such row.
std::optional<std::string> row_digest(const Database& database, const LocalTable& table, Id id, std::size_t columns);

}  // namespace panelcheck::db
