#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include "station/cli/record_options.h"
#include "station/cli/sign_in.h"
#include "station/cli/table_text.h"
#include "station/lots/waivers.h"

namespace panelcheck::cli {
namespace {

using Json = nlohmann::ordered_json;

std::string read_new_pin(const std::string& name) {
    std::string pin = read_pin("New PIN for " + name);
    if (isatty(STDIN_FILENO) == 1 && read_pin("The same again") != pin) {
        throw InputError("the two PINs differ");
    }
    return pin;
}

ExitCode print_users(const Arguments& arguments, const db::Database& database, const std::string& news = "") {
    Json users = Json::array();
    std::vector<TextRow> rows = {{"User", "Role"}};
    for (const db::User& user : db::list_users(database)) {
        users.push_back({{"name", user.name}, {"role", name_of(user.role)}, {"active", user.active}});
        rows.push_back({user.name, std::string(user.active ? name_of(user.role) : "retired")});
    }
    print_result(arguments, {{"users", users}},
                 news + (users.empty() ? "No users, so nobody has to sign in." : table_text(rows)));
    return ExitCode::done;
}

ExitCode list_users(const Arguments& arguments) {
    return print_users(arguments, open_database(arguments, db::Access::read));
}

ExitCode add_user(const Arguments& arguments) {
    const db::User user{arguments.text("NAME"), arguments.choice<db::Role>("--role")};
    std::unique_ptr<db::Database> database = open_database_if_present(arguments);
    const station::Person by = acting_person(arguments, database.get());
    const std::string pin = read_new_pin(user.name);
    if (!database) {
        station::check_new_user(user, pin, true);
        database = std::make_unique<db::Database>(open_database(arguments, db::Access::create));
    }
    station::add_user(*database, by, user, pin);
    return print_users(arguments, *database);
}

ExitCode set_pin(const Arguments& arguments) {
    db::Database database = open_database(arguments, db::Access::write);
    const station::Person by = acting_person(arguments, database);
    station::set_pin(database, by, arguments.text("NAME"), read_new_pin(arguments.text("NAME")));
    return print_users(arguments, database, "The PIN is changed.\n");
}

ExitCode set_role(const Arguments& arguments) {
    const auto role = arguments.choice<db::Role>("--role");
    db::Database database = open_database(arguments, db::Access::write);
    station::set_role(database, acting_person(arguments, database), arguments.text("NAME"), role);
    return print_users(arguments, database);
}

ExitCode retire_user(const Arguments& arguments) {
    db::Database database = open_database(arguments, db::Access::write);
    station::retire_user(database, acting_person(arguments, database), arguments.text("NAME"));
    return print_users(arguments, database);
}

ExitCode approve_waivers(const Arguments& arguments) {
    const fixtures::BenchIdentity bench = fixtures::identify_bench(arguments.text("--bench"));
    db::Database database = open_database(arguments, db::Access::write);
    station::approve_waivers(database, acting_person(arguments, database), bench, arguments.text("--reason"));
    Json waivers = Json::array();
    std::string text = fmt::format("Approved for bench '{}', until its file changes:\n", bench.name);
    for (const fixtures::Waiver& waiver : bench.waivers) {
        waivers.push_back({{"check", waiver.check}, {"reason", waiver.reason}});
        text += fmt::format("  {}: {}\n", waiver.check, waiver.reason);
    }
    print_result(arguments, {{"bench", bench.name}, {"waivers", waivers}}, text);
    return ExitCode::done;
}

}  // namespace

Command user_command() {
    const Option name{"NAME", "TEXT", "The user's name", Option::Form::required};
    const Option role{"--role", "operator|engineer", "Engineers also override, approve and manage users",
                      Option::Form::required};
    const std::string example = "panelcheck user add engineer-1 --role engineer";
    return {
        "user",
        "Manage who may test and decide, and approve waivers",
        example,
        {},
        {},
        {{"list", "List the users", "panelcheck user list", {database_option()}, list_users},
         {"add",
          "Add a user. The first must be an engineer; from then on everyone signs in",
          example,
          {name, role, database_option(), user_option()},
          add_user},
         {"pin",
          "Set a new PIN, which also ends a lock-out",
          "panelcheck user pin operator-1 --user engineer-1",
          {name, database_option(), user_option()},
          set_pin},
         {"role",
          "Change a user's role",
          "panelcheck user role operator-1 --role engineer --user engineer-1",
          {name, role, database_option(), user_option()},
          set_role},
         {"retire",
          "End a user's access. Their records stay",
          "panelcheck user retire operator-1 --user engineer-1",
          {name, database_option(), user_option()},
          retire_user},
         {"approve-waivers",
          "Approve the waivers in a bench file",
          "panelcheck user approve-waivers --bench line-1.toml --reason 'meter away for calibration' --user engineer-1",
          {bench_option(), reason_option("Why the checks may be left out"), database_option(), user_option()},
          approve_waivers}}};
}

}  // namespace panelcheck::cli
