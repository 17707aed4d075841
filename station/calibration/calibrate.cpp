#include "station/calibration/calibrate.h"

#include <fmt/core.h>

#include "drivers/instruments/light_meters/light_meter.h"
#include "fixtures/cameras/exposure.h"
#include "fixtures/cameras/row_meter.h"
#include "station/sequence/run.h"
#include "station/sequence/terminal_operator.h"
#include "vision/calibration.h"

namespace panelcheck::station {
namespace {

constexpr int frames_averaged = 8;
constexpr Duration dark_exposure = std::chrono::milliseconds(100);
/// What the camera adds to its reference's uncertainty: a module lies elsewhere under the lens, and differs in colour.
constexpr double transfer_uncertainty = 0.02;
constexpr double typed_uncertainty = 0.02;

class Calibrator {
public:
    Calibrator(fixtures::Bench& bench, const StopRequest& stop)
        : bench_(bench),
          camera_(*bench.camera()),
          run_(bench, nobody_, silence_, stop),
          exposer_(camera_, bench.clock(), [this] { run_.check_stop(); }) {}

    void measure_dark(BenchCalibration& calibration) {
        vision::Calibration sensor = vision::build_calibration(dark_frames(dark_exposure), {}, camera_.settings().bits);
        if (calibration.sensor && calibration.sensor->frame_size == sensor.frame_size) {
            sensor.flat = calibration.sensor->flat;
        } else {
            calibration.flat_date.reset();
        }
        calibration.sensor = std::make_shared<vision::Calibration>(std::move(sensor));
        calibration.dark_date = today();
    }

    /// A flat frame means nothing without a dark one, so this renews both.
    void measure_flat(BenchCalibration& calibration) {
        const std::vector<cv::Mat> dark = dark_frames(dark_exposure);
        bench_.set_light(Light::bright_field);
        Duration exposure = camera_.settings().bright_field_exposure;
        constexpr int adjustments = 4;
        for (int adjustment = 0; adjustment < adjustments; ++adjustment) {
            const double level = fixtures::level_below(exposer_.take(exposure), 0.95, camera_.settings());
            const double factor = level > 0.97 ? 0.3 : std::min(0.6 / level, 8.0);
            exposure =
                std::min(std::chrono::duration_cast<Duration>(exposure * factor), camera_.settings().longest_exposure);
        }
        calibration.sensor = std::make_shared<vision::Calibration>(
            vision::build_calibration(dark, frames(exposure), camera_.settings().bits));
        calibration.dark_date = calibration.flat_date = today();
    }

    void measure_luminance(BenchCalibration& calibration, std::optional<Luminance> known) {
        const Recipe& recipe = bench_.recipe();
        bench_.rails().prepare();
        run_.follow(recipe.power_up);
        run_.follow(recipe.initialise);
        LuminanceCalibration found{recipe.name, today(), 0, typed_uncertainty + transfer_uncertainty};
        if (known) {
            found.reference = fmt::format("a module of {:g} cd/m²", known->value);
        } else {
            drivers::LightMeter& meter = *bench_.light_meter();
            run_.show(recipe.optics.pattern);
            known = meter.measure().luminance;
            found.uncertainty = meter.settings().luminance_uncertainty + transfer_uncertainty;
            found.reference = meter.identity();
        }
        run_.show(Pattern::all_on);
        const fixtures::LitExposure exposure = exposer_.find_lit_exposure(fixtures::scan_of(recipe));
        if (!known || exposure.too_dim || known->value < recipe.optics.luminance.min.value_or(0) / 2) {
            throw StationError(
                "the module is too dim to calibrate against. Put a good one in the nest, and aim the meter at it");
        }
        found.cd_m2_a_signal = known->value / exposure.signal;
        std::erase_if(calibration.luminances,
                      [&recipe](const LuminanceCalibration& it) { return it.recipe == recipe.name; });
        calibration.luminances.push_back(found);
    }

private:
    std::vector<cv::Mat> frames(Duration exposure) {
        std::vector<cv::Mat> taken(frames_averaged);
        std::generate(taken.begin(), taken.end(), [&] { return exposer_.take(exposure); });
        return taken;
    }

    std::vector<cv::Mat> dark_frames(Duration exposure) {
        bench_.set_light(Light::none);
        return frames(std::min(exposure, camera_.settings().longest_exposure));
    }

    fixtures::Bench& bench_;
    fixtures::Camera& camera_;
    TerminalOperator nobody_;  // is asked nothing
    Observer silence_;
    Run run_;
    fixtures::Exposer exposer_;
};

std::optional<std::string> lack_for(CalibrationPart part, fixtures::Bench& bench, std::optional<Luminance> known) {
    if (part == CalibrationPart::flat && !bench.has_light(Light::bright_field)) {
        return "the bright-field light, which the bench does not have";
    }
    if (part == CalibrationPart::luminance && !known && bench.light_meter() == nullptr) {
        return "a light meter on the bench, or the module's known luminance";
    }
    return std::nullopt;
}

}  // namespace

std::string preparation_for(CalibrationPart part) {
    switch (part) {
        case CalibrationPart::dark:
            return "Close the cover, so that no light reaches the nest.";
        case CalibrationPart::flat:
            return "Lay a clean, even target in the nest, larger than the camera's view, and close the cover.";
        case CalibrationPart::luminance:
            break;
    }
    return "Put a good module in the nest, and close the cover.";
}

BenchCalibration calibration_to_renew(fixtures::Bench& bench) {
    if (bench.camera() == nullptr) {
        throw InputError("the bench has no camera, so there is nothing to calibrate");
    }
    const std::string camera = bench.camera()->identity();
    try {
        if (std::optional<BenchCalibration> stored = read_bench_calibration(bench.identity().calibration);
            stored && stored->camera == camera) {
            return std::move(*stored);
        }
    } catch (const InputError& damage) {
        throw InputError(std::string(damage.what()) + ". Remove that folder to calibrate afresh");
    }
    return {camera};
}

std::vector<CalibrationPart> possible_parts(fixtures::Bench& bench, std::optional<Luminance> known) {
    std::vector<CalibrationPart> parts;
    for (const CalibrationPart part : all_of_enum<CalibrationPart>()) {
        if (!lack_for(part, bench, known)) {
            parts.push_back(part);
        }
    }
    return parts;
}

void require_means_for(CalibrationPart part, fixtures::Bench& bench, std::optional<Luminance> known) {
    if (const std::optional<std::string> lack = lack_for(part, bench, known)) {
        throw InputError(fmt::format("a {} calibration needs {}", name_of(part), *lack));
    }
}

void calibrate(BenchCalibration& calibration, CalibrationPart part, fixtures::Bench& bench,
               std::optional<Luminance> known, const StopRequest& stop) {
    require_means_for(part, bench, known);
    BenchCalibration renewed = calibration;
    run_powered(bench, [&] {
        Calibrator calibrator(bench, stop);
        if (part == CalibrationPart::dark) {
            calibrator.measure_dark(renewed);
        } else if (part == CalibrationPart::flat) {
            calibrator.measure_flat(renewed);
        } else {
            calibrator.measure_luminance(renewed, known);
        }
    });
    calibration = std::move(renewed);
}

}  // namespace panelcheck::station
