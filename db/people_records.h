#pragma once

#include "db/database.h"

namespace panelcheck::db {

enum class Role { station_operator, engineer };
constexpr auto names_of(Role) {
    return name_list("operator", "engineer");
}

struct User {
    std::string name;
    Role role = Role::station_operator;
    bool active = true;
};

/// A try is recorded before the PIN is checked, so that ending the program does not take it back.
enum class SignInEvent { tried, succeeded, pin_set };
constexpr auto names_of(SignInEvent) {
    return name_list("tried", "succeeded", "pin_set");
}

struct FailedTries {
    int count = 0;  // since the last success or new PIN
    std::string last_at;
};

/// As each now stands, by name; the retired too.
std::vector<User> list_users(const Database& database);
void add_user_row(Database& database, const User& user, const std::string& person);

void add_pin_hash(Database& database, const std::string& name, const std::string& hash);
std::optional<std::string> find_pin_hash(const Database& database, const std::string& name);

void add_sign_in_event(Database& database, const std::string& name, SignInEvent event, const std::string& at);
FailedTries failed_tries(const Database& database, const std::string& name);

}  // namespace panelcheck::db
