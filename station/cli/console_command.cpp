#include <charconv>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "station/cli/record_options.h"
#include "station/console/window.h"

namespace panelcheck::cli {
namespace {

console::WindowSize parse_size(const std::string& text) {
    constexpr console::WindowSize least{640, 360};
    constexpr int most = 8192;
    console::WindowSize size;
    const char* const end = text.data() + text.size();
    const char* const between = std::from_chars(text.data(), end, size.width).ptr;
    if (between == end || *between != 'x' || std::from_chars(between + 1, end, size.height).ptr != end ||
        size.width < least.width || size.height < least.height || std::max(size.width, size.height) > most) {
        throw InputError(fmt::format("--window: '{}' is not WIDTHxHEIGHT, from {}x{} to {}x{}", text, least.width,
                                     least.height, most, most));
    }
    return size;
}

ExitCode open_console(const Arguments& arguments) {
    console::Options options{.bench = arguments.text_or("--bench", "virtual"), .recipes = arguments.all("--recipe")};
    options.bus = chosen_bus(arguments);
    if (arguments.has("--user")) {
        options.user = arguments.text("--user");
    }
    console::Window window(
        arguments.has("--window") ? std::optional(parse_size(arguments.text("--window"))) : std::nullopt,
        arguments.has("--full-screen"));
    options.database = database_path(arguments);
    console::ConsoleState state(options, console::Window::wake);
    window.run(state);
    print_result(arguments, {{"database", options.database.string()}}, "");
    return ExitCode::done;
}

}  // namespace

Command console_command() {
    return {"console",
            "Open the operator's window",
            "panelcheck console --bench bench.toml --full-screen",
            {{"--bench", "BENCH", "A bench file, or 'virtual', which is the default"},
             database_option(),
             {"--recipe", "RECIPE", "A shipped name or a file to offer for new lots; without any, all that are shipped",
              Option::Form::repeated},
             bus_option(),
             {"--user", "NAME", "The name for the record, or to sign in with"},
             {"--window", "WIDTHxHEIGHT", "The window's size; without it, the desktop's"},
             {"--full-screen", "", "Cover the whole monitor", Option::Form::flag}},
            open_console};
}

}  // namespace panelcheck::cli
