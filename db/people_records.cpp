#include "db/people_records.h"

namespace panelcheck::db {

std::vector<User> list_users(const Database& database) {
    Statement row = database.query(
        "SELECT name, role, active FROM users WHERE id IN (SELECT max(id) FROM users GROUP BY name) ORDER BY name");
    std::vector<User> users;
    while (row.next()) {
        User& user = users.emplace_back();
        row.read(user.name, user.role, user.active);
    }
    return users;
}

void add_user_row(Database& database, const User& user, const std::string& person) {
    database.add("users", user.name, user.role, user.active, person, timestamp());
}

void add_pin_hash(Database& database, const std::string& name, const std::string& hash) {
    Transaction transaction(database);
    database.add("pins", name, hash);
    add_sign_in_event(database, name, SignInEvent::pin_set, timestamp());
    transaction.commit();
}

std::optional<std::string> find_pin_hash(const Database& database, const std::string& name) {
    return database.value<std::string>("SELECT pin_hash FROM pins WHERE name = ? ORDER BY id DESC", name);
}

void add_sign_in_event(Database& database, const std::string& name, SignInEvent event, const std::string& at) {
    database.add("sign_ins", name, event, at);
}

FailedTries failed_tries(const Database& database, const std::string& name) {
    Statement row = database.query(
        "SELECT count(*), max(recorded_at) FROM sign_ins WHERE name = ?1 AND event = 'tried' "
        "AND id > (SELECT coalesce(max(id), 0) FROM sign_ins WHERE name = ?1 AND event <> 'tried')",
        name);
    FailedTries tries;
    row.next();
    row.read(tries.count, tries.last_at);
    return tries;
}

}  // namespace panelcheck::db
