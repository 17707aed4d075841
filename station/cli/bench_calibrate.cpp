#include "station/cli/bench_calibrate.h"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "fixtures/virtual/specimen.h"
#include "fixtures/virtual/virtual_bench.h"
#include "recipes/load.h"
#include "station/calibration/calibrate.h"
#include "station/sequence/terminal_operator.h"

namespace panelcheck::cli {
namespace {

using station::CalibrationPart;

std::vector<CalibrationPart> chosen_parts(const Arguments& arguments) {
    std::vector<CalibrationPart> parts;
    for (const std::string& name : arguments.all("--part")) {
        parts.push_back(Arguments({{"--part", {name}}}).choice<CalibrationPart>("--part"));
    }
    return parts;
}

std::optional<Luminance> known_luminance(const Arguments& arguments) {
    if (!arguments.has("--luminance")) {
        return std::nullopt;
    }
    const double value = arguments.number("--luminance");
    if (value <= 0 || value > 1e6) {
        throw InputError("--luminance: give a number of cd/m² above 0");
    }
    return Luminance(value);
}

void wait_until_ready(CalibrationPart part, const station::StopRequest& stop) {
    const station::Patience patience(stop, std::chrono::minutes(10));
    if (!station::TerminalOperator().ask(station::preparation_for(part) + " Then press Enter.", patience)) {
        throw StationError("nothing was stored, since nobody said that the nest is ready. In a script, give --ready");
    }
}

ExitCode calibrate(const Arguments& arguments) {
    const Recipe recipe = load_recipe(arguments.text("--recipe"));
    const std::optional<Luminance> known = known_luminance(arguments);
    std::vector<CalibrationPart> parts = chosen_parts(arguments);
    const std::unique_ptr<fixtures::Bench> bench = fixtures::open_bench(arguments.text("--bench"), recipe);
    const fixtures::BenchIdentity& identity = bench->identity();
    station::BenchCalibration calibration = station::calibration_to_renew(*bench);
    if (parts.empty()) {
        parts = station::possible_parts(*bench, known);
    }
    for (const CalibrationPart part : parts) {
        station::require_means_for(part, *bench, known);
    }

    const station::StopRequest stop;
    for (const CalibrationPart part : parts) {
        if (fixtures::VirtualBench* below = fixtures::virtual_side(*bench)) {
            // Under the bright field its empty nest is an even target.
            part == CalibrationPart::flat ? below->unload() : below->load(fixtures::make_specimen(recipe, 0));
        } else if (!arguments.has("--ready")) {
            wait_until_ready(part, stop);
        }
        station::calibrate(calibration, part, *bench, known, stop);
    }
    nlohmann::ordered_json object{{"bench", identity.name},
                                  {"virtual", identity.is_virtual},
                                  {"camera", calibration.camera},
                                  {"date", station::day_text(station::today())},
                                  {"parts", nlohmann::ordered_json::array()}};
    for (const CalibrationPart part : parts) {
        object["parts"].push_back(name_of(part));
    }
    std::string text = station::describe(calibration, recipe) + "\n";
    if (identity.is_virtual) {
        text += "Not stored: the virtual bench needs no calibration.\n";
    } else {
        station::write_bench_calibration(identity.calibration, calibration);
        object["folder"] = identity.calibration.string();
        object["valid_days"] = identity.calibration_days;
        text += fmt::format("Stored in {}. Each part is good for {} days.\n", identity.calibration.string(),
                            identity.calibration_days);
    }
    print_result(arguments, object, text);
    return ExitCode::done;
}

}  // namespace

Command bench_calibrate_subcommand() {
    return {
        "calibrate",
        "Measure and store the camera's dark, flat and luminance calibration",
        "panelcheck bench calibrate --bench line-1.toml --recipe usmp-p005 --part flat",
        {bench_option(),
         recipe_option(),
         {"--part", "PART",
          "One of " + listed_names<CalibrationPart>() + "; without it, all that the bench has the means for",
          Option::Form::repeated},
         {"--luminance", "CD_M2", "The module's luminance on the recipe's pattern, where the bench has no light meter"},
         {"--ready", "", "Do not wait for the nest to be prepared", Option::Form::flag}},
        calibrate};
}

}  // namespace panelcheck::cli
