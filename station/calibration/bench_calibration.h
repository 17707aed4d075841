#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fixtures/bench.h"

namespace panelcheck::vision {
struct Calibration;
}

namespace panelcheck::station {

using Day = std::chrono::sys_days;

/// In UTC.
Day today();
/// "2026-03-31"
std::string day_text(Day day);

/// A camera weighs colours unlike the eye, so its luminance holds for one type of module.
struct LuminanceCalibration {
    std::string recipe;
    Day date;
    double cd_m2_a_signal = 0;  // on the recipe's own pattern, for each unit of LitExposure::signal
    double uncertainty = 0;     // as a share of a reading
    std::string reference;      // the meter that it was held against
};

/// What `bench calibrate` has found out about one camera.
struct BenchCalibration {
    std::string camera;
    std::optional<Day> dark_date;
    std::optional<Day> flat_date;
    std::shared_ptr<const vision::Calibration> sensor;  // null without either
    std::vector<LuminanceCalibration> luminances;

    const LuminanceCalibration* luminance_for(const Recipe& recipe) const;
};

/// Nothing when the folder holds none. Throws InputError, naming the file and the cause, for a damaged one.
std::optional<BenchCalibration> read_bench_calibration(const std::filesystem::path& folder);
/// Creates the folder.
void write_bench_calibration(const std::filesystem::path& folder, const BenchCalibration& calibration);

/// Throws StationError, which stops testing, and says what to do.
void require_current(const BenchCalibration& calibration, const fixtures::BenchIdentity& bench, const Recipe& recipe,
                     Day day);
/// What is stored for the bench, if anything. Throws likewise when it has expired or is not of that camera.
std::optional<BenchCalibration> calibration_in_force(const fixtures::BenchIdentity& bench, const std::string& camera,
                                                     const Recipe& recipe);

/// Adds a stored calibration and teaching to the report as devices, and takes the luminance off its gaps if the camera
/// can read it.
void check_calibration(fixtures::BenchReport& report, const Recipe& recipe);

/// The parts that this recipe uses, with their dates.
std::string describe(const BenchCalibration& calibration, const Recipe& recipe);

}  // namespace panelcheck::station
