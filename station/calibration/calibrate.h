#pragma once

#include "station/calibration/bench_calibration.h"
#include "station/sequence/stop.h"

namespace panelcheck::station {

enum class CalibrationPart { dark, flat, luminance };
constexpr auto names_of(CalibrationPart) {
    return name_list("dark", "flat", "luminance");
}

/// What a person must do before that part is measured.
std::string preparation_for(CalibrationPart part);

/// The bench's stored calibration, or an empty one where there is none or it is another camera's.
/// Throws InputError for a bench without a camera.
BenchCalibration calibration_to_renew(fixtures::Bench& bench);

/// Those that the bench has the means for, in the order in which they are made.
std::vector<CalibrationPart> possible_parts(fixtures::Bench& bench, std::optional<Luminance> known);
/// Throws InputError when the bench lacks the light or the meter that the part needs.
void require_means_for(CalibrationPart part, fixtures::Bench& bench, std::optional<Luminance> known);

/// Measures one part into `calibration`, dated today, and stores nothing. `known` is the luminance of the module in the
/// nest, where another meter than the bench's has measured it. The module is powered down on every path.
void calibrate(BenchCalibration& calibration, CalibrationPart part, fixtures::Bench& bench,
               std::optional<Luminance> known, const StopRequest& stop);

}  // namespace panelcheck::station
