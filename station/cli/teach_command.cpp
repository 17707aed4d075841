#include <nlohmann/json.hpp>

#include "recipes/load.h"
#include "station/cli/command.h"
#include "station/cli/lesson_text.h"

namespace panelcheck::cli {
namespace {

ExitCode teach(const Arguments& arguments) {
    const Recipe recipe = load_recipe(arguments.text("--recipe"));
    const vision::Calibration calibration = arguments.has("--calibration")
                                                ? vision::read_calibration(arguments.text("--calibration"))
                                                : vision::Calibration{};
    const std::string folder = arguments.text("--out");
    vision::Teacher teacher(recipe, &calibration);
    for (const std::string& path : arguments.all("CAPTURE")) {
        const vision::Capture capture = vision::read_capture(path, recipe.geometry);
        teacher.add(capture.serial.empty() ? path : capture.serial, capture);
    }
    print_lesson(arguments, station::store_lesson(teacher, recipe, "", folder));
    return ExitCode::done;
}

}  // namespace

Command teach_command() {
    return {"teach",
            "Learn from captures of sound modules what their type and their rig look like",
            "panelcheck teach captures/sound/* --recipe rex012864a --out taught-rex",
            {{"CAPTURE", "FOLDER", "About eight captures, each of another module", Option::Form::repeated},
             recipe_option(),
             {"--out", "FOLDER", "Where to write what 'inspect --taught' reads, and a picture of it",
              Option::Form::required},
             {"--calibration", "FOLDER", "The camera's dark frame and flat field, if 'inspect' will be given them"}},
            teach};
}

}  // namespace panelcheck::cli
