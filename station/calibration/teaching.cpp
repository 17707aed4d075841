#include "station/calibration/teaching.h"

#include <map>
#include <mutex>

#include <fmt/core.h>

#include "files/text.h"
#include "files/whole_file.h"
#include "fixtures/bench_file.h"
#include "fixtures/virtual/optics/portrait.h"
#include "fixtures/virtual/specimen.h"
#include "fixtures/virtual/virtual_bench.h"
#include "station/sequence/photo_session.h"
#include "station/sequence/terminal_operator.h"

namespace panelcheck::station {
namespace {

namespace fs = std::filesystem;

fs::path version_folder(const fixtures::BenchIdentity& bench, const Recipe& recipe, int number) {
    return bench.calibration / "taught" / fixtures::escaped_for_path(recipe.name) / std::to_string(number);
}

/// The highest number of a teaching that was written to its end; 0 without one.
int latest_version(const fixtures::BenchIdentity& bench, const Recipe& recipe) {
    constexpr double most_versions = 1e6;
    int latest = 0;
    std::error_code absent;
    for (const fs::directory_entry& entry :
         fs::directory_iterator(version_folder(bench, recipe, 0).parent_path(), absent)) {
        const fs::path& folder = entry.path();
        const double number = parse_decimal(folder.filename().string()).value_or(0);
        if (number > latest && number < most_versions && vision::holds_taught(folder)) {
            latest = static_cast<int>(number);
        }
    }
    return latest;
}

fixtures::Camera& camera_to_teach(fixtures::Bench& bench) {
    if (bench.camera() == nullptr || !bench.has_light(Light::bright_field) || !bench.has_light(Light::dark_field)) {
        throw InputError("teaching needs a bench with a camera and both lights");
    }
    return *bench.camera();
}

}  // namespace

BenchTeaching::BenchTeaching(fixtures::Bench& bench)
    : recipe_(bench.recipe()),
      bench_(bench.identity()),
      camera_(camera_to_teach(bench).identity()),
      sensor_(calibration_in_force(bench_, camera_, recipe_).value_or(BenchCalibration{}).sensor),
      teacher_(recipe_, sensor_.get()),
      bright_field_exposure_(camera_to_teach(bench).settings().bright_field_exposure) {}

std::string BenchTeaching::preparation() const {
    constexpr std::array places{"top left corner", "bottom right corner", "top right corner", "bottom left corner",
                                "left side",       "right side",          "top side",         "bottom side"};
    return fmt::format("Put {} sound, clean module in the nest, push it to the {}, and close the cover.",
                       count() == 0 ? "a" : "another", places.at(count() % places.size()));
}

void BenchTeaching::add(fixtures::Bench& bench, const StopRequest& stop) {
    if (fixtures::VirtualBench* below = fixtures::virtual_side(bench)) {
        below->load(fixtures::make_specimen(recipe_, count()));
    }
    vision::Capture capture = empty_capture(camera_to_teach(bench).settings(), "");
    run_powered(bench, [&] {
        TerminalOperator nobody;
        Observer silence;
        Run run(bench, nobody, silence, stop);
        fixtures::Exposer exposer(camera_to_teach(bench), bench.clock(), [&] { run.check_stop(); });
        bench.rails().prepare();
        capture.frames = take_glass_frames(bench, exposer, bright_field_exposure_);
        run.follow(recipe_.power_up);
        run.follow(recipe_.initialise);
        run.show(Pattern::all_on);
        capture.frames.push_back({exposer.find_lit_exposure(fixtures::scan_of(recipe_)).all_on, Pattern::all_on});
    });
    teacher_.add(fmt::format("module {}", count() + 1), capture);
}

Lesson BenchTeaching::finish(std::optional<fs::path> folder) {
    if (!folder) {
        folder = bench_.is_virtual ? data_folder() / "virtual-taught" / fixtures::escaped_for_path(recipe_.name)
                                   : version_folder(bench_, recipe_, latest_version(bench_, recipe_) + 1);
    }
    return store_lesson(teacher_, recipe_, camera_, *folder);
}

std::shared_ptr<const vision::Taught> stored_teaching(const fixtures::BenchIdentity& bench, const std::string& camera,
                                                      const Recipe& recipe) {
    const int latest = bench.calibration.empty() ? 0 : latest_version(bench, recipe);
    if (latest == 0) {
        return nullptr;
    }
    const fs::path folder = version_folder(bench, recipe, latest);
    auto taught = std::make_shared<vision::Taught>(vision::read_taught(folder));
    try {
        vision::require_taught_for(*taught, recipe);
        // One that `teach` made from captures names no camera, and is known by its frames alone.
        if (!taught->camera.empty() && taught->camera != camera) {
            throw InputError(fmt::format("it was taught with the camera '{}', and this is '{}'. Teach it again",
                                         taught->camera, camera));
        }
    } catch (const InputError& misfit) {
        throw StationError(fmt::format("{}: {}, with `panelcheck bench teach`", folder.string(), misfit.what()));
    }
    return taught;
}

std::shared_ptr<const vision::Taught> virtual_teaching(const Recipe& recipe, const vision::Calibration* sensor) {
    static std::mutex mutex;
    static std::map<std::string, std::shared_ptr<const vision::Taught>> by_recipe;
    const std::lock_guard alone(mutex);
    const auto [known, is_new] = by_recipe.try_emplace(
        fmt::format("{} {} {} {}", recipe.text, vision::outline_text(recipe.geometry),
                    recipe.geometry.camera_pixel.value, sensor != nullptr && !sensor->flat.empty()));
    if (is_new) {
        try {
            vision::Teacher teacher(recipe, sensor);
            for (const fixtures::Portrait& module : fixtures::portray_sound_modules(recipe, vision::fewest_to_teach)) {
                teacher.add(fmt::format("module {}", teacher.count() + 1),
                            {{.camera_pixel = recipe.geometry.camera_pixel},
                             {{module.all_on, Pattern::all_on},
                              {module.bright_field, Light::bright_field},
                              {module.dark_field, Light::dark_field}}});
            }
            const auto taught = std::make_shared<vision::Taught>(teacher.learn());
            taught->version = virtual_teaching_version;
            known->second = taught;
        } catch (const InputError&) {  // such as a camera that is too coarse to show the pixels
            known->second = nullptr;
        }
    }
    return known->second;
}

std::string describe(const vision::Taught& taught) {
    return fmt::format("taught from {} modules{}", taught.modules.size(),
                       taught.version == virtual_teaching_version ? " of its own" : ", version " + taught.version);
}

}  // namespace panelcheck::station
