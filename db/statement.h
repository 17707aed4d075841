#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "vocabulary/names.h"

namespace SQLite {
class Database;
class Statement;
}  // namespace SQLite

namespace panelcheck::db {

using Id = std::int64_t;
using Bytes = std::vector<std::uint8_t>;

/// One prepared statement. Values are integers, bools, doubles, text, Bytes, enums (stored by name) or optionals of
/// those (NULL). A failure is a StationError that names the file and says what to do.
class Statement {
public:
    Statement(const SQLite::Database& connection, const std::string& sql);
    Statement(Statement&&) noexcept;
    ~Statement();

    /// Starts afresh with these values for the `?`s.
    template <typename... Values>
    Statement& with(const Values&... values) {
        restart();
        [[maybe_unused]] int place = 0;
        (bind(++place, values), ...);
        return *this;
    }

    /// Moves to the next row; false when there is none.
    bool next();

    /// Runs it to its end with these values.
    template <typename... Values>
    void run(const Values&... values) {
        with(values...);
        while (next()) {
        }
    }

    /// Columns count from 0.
    template <typename Value>
    Value get(int column) const {
        Value value{};
        fetch(column, value);
        return value;
    }

    /// The current row's columns, from the first.
    template <typename... Values>
    void read(Values&... values) const {
        read_from(0, values...);
    }
    template <typename... Values>
    void read_from(int column, Values&... values) const {
        (fetch(column++, values), ...);
    }

    bool is_null(int column) const;

private:
    void restart();

    void bind(int place, std::nullopt_t);
    void bind_integer(int place, std::int64_t value);
    void bind(int place, double value);
    void bind(int place, const std::string& value);
    void bind(int place, const Bytes& value);
    void bind(int place, std::string_view value) { bind(place, std::string(value)); }
    void bind(int place, const char* value) { bind(place, std::string(value)); }
    template <std::integral Value>
    void bind(int place, Value value) {
        bind_integer(place, static_cast<std::int64_t>(value));
    }
    template <typename Enum, typename = std::enable_if_t<std::is_enum_v<Enum>>>
    void bind(int place, const Enum& value) {
        bind(place, name_of(value));
    }
    template <typename Value>
    void bind(int place, const std::optional<Value>& value) {
        value ? bind(place, *value) : bind(place, std::nullopt);
    }

    std::int64_t integer(int column) const;
    void fetch(int column, double& value) const;
    void fetch(int column, std::string& value) const;
    void fetch(int column, Bytes& value) const;
    template <std::integral Value>
    void fetch(int column, Value& value) const {
        value = static_cast<Value>(integer(column));
    }
    template <typename Enum, typename = std::enable_if_t<std::is_enum_v<Enum>>, typename = void>
    void fetch(int column, Enum& value) const {
        const auto name = get<std::string>(column);
        for (const Enum candidate : all_of_enum<Enum>()) {
            if (name_of(candidate) == name) {
                value = candidate;
                return;
            }
        }
        refuse_value(column);
    }
    template <typename Value>
    void fetch(int column, std::optional<Value>& value) const {
        value = is_null(column) ? std::nullopt : std::optional(get<Value>(column));
    }
    [[noreturn]] void refuse_value(int column) const;

    const SQLite::Database* connection_;
    std::unique_ptr<SQLite::Statement> statement_;
};

}  // namespace panelcheck::db
