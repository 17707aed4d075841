#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "fixtures/bench.h"
#include "recipes/load.h"
#include "station/calibration/bench_calibration.h"
#include "station/cli/bench_calibrate.h"
#include "station/cli/bench_teach.h"
#include "station/cli/command.h"

namespace panelcheck::cli {
namespace {

using fixtures::BenchReport;

Verdict verdict_of(const BenchReport& report) {
    if (std::any_of(report.devices.begin(), report.devices.end(), [](const auto& device) { return !device.ok; })) {
        return Verdict::error;
    }
    const bool held = std::any_of(report.gaps.begin(), report.gaps.end(), [](const Gap& gap) { return !gap.waiver; });
    return held ? Verdict::review : Verdict::pass;
}

nlohmann::ordered_json json_of(const BenchReport& report) {
    using Json = nlohmann::ordered_json;
    Json object{{"verdict", name_of(verdict_of(report))},
                {"bench", report.identity.name},
                {"virtual", report.identity.is_virtual},
                {"devices", Json::array()},
                {"cannot_check", Json::array()}};
    for (const fixtures::DeviceStatus& device : report.devices) {
        object["devices"].push_back({{"device", device.device}, {"ok", device.ok}, {"detail", device.detail}});
        if (!device.ok && !object.contains("error")) {
            object["error"] = device.device + ": " + device.detail;
        }
    }
    for (const Gap& gap : report.gaps) {
        object["cannot_check"].push_back(
            {{"check", gap.check}, {"reason", gap.reason}, {"waiver", gap.waiver ? Json(*gap.waiver) : Json()}});
    }
    return object;
}

std::string text_of(const BenchReport& report, const std::optional<Recipe>& recipe) {
    std::string text = report.identity.is_virtual ? "The virtual bench\n" : "Bench " + report.identity.name + "\n";
    for (const fixtures::DeviceStatus& device : report.devices) {
        text += fmt::format("  {:<6} {:<16} {}\n", device.ok ? "ok" : "FAULT", device.device, device.detail);
    }
    if (!recipe) {
        return text + "Add --recipe to see which of a module's checks this bench cannot make.\n";
    }
    if (report.gaps.empty()) {
        return text + "It is equipped for every check of " + recipe->name + ".\n";
    }
    text += "Checks of " + recipe->name + " that it cannot make:\n";
    for (const Gap& gap : report.gaps) {
        text += fmt::format("  {:<6} {}: {}{}\n", gap.waiver ? "waived" : "OPEN", gap.check, gap.reason,
                            gap.waiver ? " (" + *gap.waiver + ")" : "");
    }
    if (std::any_of(report.gaps.begin(), report.gaps.end(), [](const Gap& gap) { return !gap.waiver; })) {
        text += "An open check holds every unit at review. Add the instrument, or a [[waiver]] to the bench file.\n";
    }
    return text;
}

ExitCode check_bench(const Arguments& arguments) {
    std::optional<Recipe> recipe;
    if (arguments.has("--recipe")) {
        recipe = load_recipe(arguments.text("--recipe"));
    }
    BenchReport report = fixtures::check_bench(arguments.text("--bench"), recipe ? &*recipe : nullptr);
    station::check_calibration(report, recipe.value_or(Recipe{}));
    print_result(arguments, json_of(report), text_of(report, recipe));
    return exit_code_of(verdict_of(report));
}

}  // namespace

Command bench_command() {
    const Command check_command{
        .name = "check",
        .summary = "Try each device, and list the checks of a recipe that this bench cannot make",
        .example = "panelcheck bench check --bench line-1.toml --recipe hdr25664",
        .options = {bench_option(), recipe_option(Option::Form::optional)},
        .run = check_bench};
    return {.name = "bench",
            .summary = "Check, calibrate and teach a fixture",
            .example = check_command.example,
            .subcommands = {check_command, bench_calibrate_subcommand(), bench_teach_subcommand()}};
}

}  // namespace panelcheck::cli
