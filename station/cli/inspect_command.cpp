#include <chrono>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "recipes/criteria/judge.h"
#include "recipes/load.h"
#include "reports/judgement_json.h"
#include "station/calibration/teaching.h"
#include "station/cli/command.h"
#include "station/cli/judgement_text.h"
#include "vision/annotate.h"
#include "vision/image_file.h"
#include "vision/inspect.h"
#include "vision/taught.h"

namespace panelcheck::cli {
namespace {

std::shared_ptr<const vision::Taught> teaching_for(const vision::Capture& capture, const Arguments& arguments,
                                                   const Recipe& recipe, const vision::Calibration& calibration) {
    if (arguments.has("--taught")) {
        return std::make_shared<vision::Taught>(vision::read_taught(arguments.text("--taught")));
    }
    if (capture.taught == station::virtual_teaching_version) {
        return station::virtual_teaching(recipe, &calibration);
    }
    if (!capture.taught.empty()) {
        fmt::print(stderr, "The station judged these frames as taught, by version {}. Give its folder with --taught.\n",
                   capture.taught);
    }
    return nullptr;
}

ExitCode inspect(const Arguments& arguments) {
    const Recipe recipe = load_recipe(arguments.text("--recipe"));
    const vision::Calibration calibration = arguments.has("--calibration")
                                                ? vision::read_calibration(arguments.text("--calibration"))
                                                : vision::Calibration{};
    const vision::Capture capture = vision::read_capture(arguments.text("CAPTURE"), recipe.geometry);
    const std::shared_ptr<const vision::Taught> taught = teaching_for(capture, arguments, recipe, calibration);

    const auto start = std::chrono::steady_clock::now();
    const vision::Inspection inspection = vision::inspect(capture, recipe, &calibration, taught.get());
    const Judgement judgement = judge_findings(inspection.findings, recipe, inspection.gaps);
    const Duration analysis = std::chrono::steady_clock::now() - start;

    if (arguments.has("--annotate")) {
        for (const std::filesystem::path& file : capture.files) {
            vision::refuse_overwriting(arguments.text("--annotate"), file);
        }
        vision::write_image(
            arguments.text("--annotate"),
            vision::draw_overview(capture, inspection.mapping, recipe.geometry, judgement.findings).image);
    }
    nlohmann::ordered_json object = reports::judgement_json(judgement);
    object["serial"] = capture.serial;
    if (taught) {
        object["taught"] = taught->version;
    }
    if (inspection.blur_px) {
        const Point middle = vision::in_millimetres(vision::middle_of(recipe.geometry.active_area()));
        object["camera"] = {{"mm_per_px", inspection.mapping.camera_pixel(middle).value},
                            {"blur_px", *inspection.blur_px}};
    }
    object["timing_ms"] = {{"analysis", in_milliseconds(analysis)}};
    print_result(arguments, object, judgement_text(judgement));
    return exit_code_of(judgement.verdict);
}

}  // namespace

Command inspect_command() {
    return {"inspect",
            "Judge a module from its stored frames",
            "panelcheck inspect captures/A0001 --recipe rex012864a --annotate A0001.png",
            {{"CAPTURE", "FOLDER", "A folder with capture.toml and its frames", Option::Form::required},
             recipe_option(),
             {"--calibration", "FOLDER", "The camera's dark frame and flat field, as 'bench calibrate' stores them"},
             {"--taught", "FOLDER", "What 'teach' has learnt of this type of module on this rig"},
             {"--annotate", "FILE", "Write a picture of the module with its findings (.png, .jpg or .tiff)"}},
            inspect};
}

}  // namespace panelcheck::cli
