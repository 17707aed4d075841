#include "db/statement.h"

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>

#include "db/failure.h"
#include "vocabulary/errors.h"

namespace panelcheck::db {

Statement::Statement(const SQLite::Database& connection, const std::string& sql)
    : connection_(&connection), statement_(explaining_failure(connection.getFilename(), [&] {
          return std::make_unique<SQLite::Statement>(connection, sql);
      })) {}

Statement::Statement(Statement&&) noexcept = default;
Statement::~Statement() = default;

void Statement::restart() {
    statement_->tryReset();
}

bool Statement::next() {
    return explaining_failure(connection_->getFilename(), [&] { return statement_->executeStep(); });
}

bool Statement::is_null(int column) const {
    return statement_->isColumnNull(column);
}

void Statement::bind(int place, std::nullopt_t) {
    statement_->bind(place);
}

void Statement::bind_integer(int place, std::int64_t value) {
    statement_->bind(place, value);
}

void Statement::bind(int place, double value) {
    statement_->bind(place, value);
}

void Statement::bind(int place, const std::string& value) {
    statement_->bind(place, value);
}

void Statement::bind(int place, const Bytes& value) {
    // SQLite would take the null pointer of an empty vector for NULL.
    const void* data = value.empty() ? static_cast<const void*>("") : value.data();
    statement_->bind(place, data, static_cast<int>(value.size()));
}

std::int64_t Statement::integer(int column) const {
    return statement_->getColumn(column).getInt64();
}

void Statement::fetch(int column, double& value) const {
    value = statement_->getColumn(column).getDouble();
}

void Statement::fetch(int column, std::string& value) const {
    value = is_null(column) ? std::string() : statement_->getColumn(column).getString();
}

void Statement::fetch(int column, Bytes& value) const {
    const SQLite::Column cell = statement_->getColumn(column);
    const auto* first = static_cast<const std::uint8_t*>(cell.getBlob());
    value.assign(first, first + cell.getBytes());
}

void Statement::refuse_value(int column) const {
    throw StationError(connection_->getFilename() + ": the database is damaged: '" + get<std::string>(column) +
                       "' is not a known " + statement_->getColumnName(column));
}

}  // namespace panelcheck::db
