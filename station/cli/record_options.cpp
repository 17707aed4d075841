#include "station/cli/record_options.h"

#include <limits>

#include "db/records.h"
#include "files/text.h"
#include "files/whole_file.h"
#include "station/cli/sign_in.h"

namespace panelcheck::cli {

Option reason_option(const std::string& help) {
    return {"--reason", "TEXT", help, Option::Form::required};
}

Option supplier_option() {
    return {"--supplier", "NAME", "Switching is kept for each part and supplier (default: the recipe's maker)"};
}

Option part_option() {
    return {"--part", "PART", "Only this part, by its number or its recipe's name"};
}

Option report_option() {
    return {"--out", "FILE", "Where to write it. The suffix picks .html, .pdf, .csv or .json", Option::Form::required};
}

std::optional<std::string> optional_text(const Arguments& arguments, const std::string& name) {
    return arguments.has(name) ? std::optional(arguments.text(name)) : std::nullopt;
}

std::string typed_name(const Arguments& arguments, const std::string& name) {
    return std::string(trimmed(arguments.text(name)));
}

Option units_lot_option() {
    return {"--lot", "TEXT", "Its lot, where several parts have that serial"};
}

std::optional<std::string> chosen_part(const Arguments& arguments, const db::Database& database) {
    if (arguments.has("--part")) {
        return db::part_as_recorded(database, typed_name(arguments, "--part"));
    }
    if (arguments.has("--lot")) {
        return db::require_lot(database, typed_name(arguments, "--lot")).source.part;
    }
    return std::nullopt;
}

Option submission_option() {
    return {"--submission", "N", "An earlier submission of the lot (default: the latest)"};
}

std::optional<int> chosen_submission(const Arguments& arguments) {
    if (!arguments.has("--submission")) {
        return std::nullopt;
    }
    return static_cast<int>(arguments.integer("--submission", 1, std::numeric_limits<int>::max()));
}

Option bus_option() {
    return {"--bus", "BUS", "One of " + listed_names<Bus>() + " (default: the bench file's, or the recipe's first)"};
}

std::optional<Bus> chosen_bus(const Arguments& arguments) {
    return arguments.has("--bus") ? std::optional(arguments.choice<Bus>("--bus")) : std::nullopt;
}

db::Database open_database(const Arguments& arguments, db::Access access) {
    return {database_path(arguments), access};
}

std::unique_ptr<db::Database> open_database_if_present(const Arguments& arguments) {
    const std::filesystem::path path = database_path(arguments);
    std::error_code absent;
    const bool present = std::filesystem::exists(path, absent) && std::filesystem::file_size(path, absent) != 0;
    return present ? std::make_unique<db::Database>(path, db::Access::create) : nullptr;
}

std::vector<Option> demo_options() {
    return {
        {"--recipe", "NAME|FILE", "The module (default: usmp-p005, the smallest)"},
        {"--db", "FILE", "The database, beside which the report goes (default: demo.db in ~/.local/share/panelcheck)"},
        user_option()};
}

std::filesystem::path demo_database_path(const Arguments& arguments) {
    if (arguments.has("--db")) {
        return arguments.text("--db");
    }
    std::filesystem::create_directories(data_folder());
    return data_folder() / "demo.db";
}

std::filesystem::path demo_report_path(const db::Database& database, const std::string& subject) {
    return database.path().parent_path() / (database.path().stem().string() + "-" + subject + ".html");
}

}  // namespace panelcheck::cli
