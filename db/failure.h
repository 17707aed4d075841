#pragma once

#include <string>

#include <SQLiteCpp/Exception.h>

namespace panelcheck::db {

/// Throws the InputError or StationError that tells a user what this failure of SQLite means for them.
[[noreturn]] void throw_explained(const SQLite::Exception& failure, const std::string& file);

template <typename Action>
auto explaining_failure(const std::string& file, const Action& action) {
    try {
        return action();
    } catch (const SQLite::Exception& failure) {
        throw_explained(failure, file);
    }
}

}  // namespace panelcheck::db
