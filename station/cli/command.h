#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "recipes/criteria/judgement.h"
#include "vocabulary/errors.h"

namespace panelcheck::cli {

enum class ExitCode { done = 0, fail = 1, bad_input = 2, review = 3, error = 4 };

ExitCode exit_code_of(Verdict verdict);

/// A name that starts with "--" is an option; any other, such as "CAPTURE", is positional.
struct Option {
    enum class Form { optional, required, repeated, flag };

    std::string name;
    std::string value_name;
    std::string help;
    Form form = Form::optional;
};

/// What the user typed. An accessor throws InputError, naming the option, for a value that is absent or does not fit.
class Arguments {
public:
    explicit Arguments(std::map<std::string, std::vector<std::string>> values);

    bool has(const std::string& name) const;
    std::string text(const std::string& name) const;
    std::string text_or(const std::string& name, const std::string& otherwise) const;
    std::vector<std::string> all(const std::string& name) const;
    std::int64_t integer(const std::string& name, std::int64_t min, std::int64_t max) const;
    double number(const std::string& name) const;

    template <typename Enum>
    Enum choice(const std::string& name) const {
        if (const auto value = parse_name<Enum>(text(name))) {
            return *value;
        }
        throw InputError(name + ": '" + text(name) + "' is not one of " + listed_names<Enum>());
    }

private:
    std::map<std::string, std::vector<std::string>> values_;
};

void print_json(const nlohmann::ordered_json& object);

/// Every command has --json. A command ends by calling this once: it prints the object or the text on standard output.
void print_result(const Arguments& arguments, const nlohmann::ordered_json& object, const std::string& text);

/// A command has `run` or `subcommands`. Whatever `run` throws becomes the message, the JSON and the exit code.
struct Command {
    std::string name;
    std::string summary;
    std::string example;  // a whole command line
    std::vector<Option> options;
    std::function<ExitCode(const Arguments&)> run;
    std::vector<Command> subcommands;
};

std::vector<Command> all_commands();

// Options that many commands share.
Option recipe_option(Option::Form form = Option::Form::required);
Option bench_option(Option::Form form = Option::Form::required);
Option database_option();
/// --db, or the default under the user's data folder, which is then created.
std::string database_path(const Arguments& arguments);

}  // namespace panelcheck::cli
