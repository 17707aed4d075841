#include "drivers/instruments/light_meters/light_meter.h"

#include "drivers/instruments/light_meters/serial_light_meter.h"

namespace panelcheck::drivers {
namespace {

using std::chrono::seconds;

struct Model {
    LightMeterSettings usual;
    decltype(&open_cs_100a) open;
};

// The BM-7A's line format is set on the meter, and this one is assumed. So are the ranges and uncertainties, which
// depend on the lens and aperture: a bench file should give those of the meter's own certificate.
constexpr std::array<Model, 3> models{{
    {{LightMeterModel::cs_100a, {4800, 7, Parity::even, 2}, Luminance(0.01), 0.02, 0.004, seconds(10)}, open_cs_100a},
    {{LightMeterModel::pr_670, {9600, 8, Parity::none, 1}, Luminance(0.01), 0.02, 0.0015, seconds(60)}, open_pr_670},
    {{LightMeterModel::bm_7a, {9600, 7, Parity::odd, 1}, Luminance(0.01), 0.02, 0.002, seconds(10)}, open_bm_7a},
}};

}  // namespace

LightMeterSettings default_settings(LightMeterModel model) {
    return models.at(static_cast<std::size_t>(model)).usual;
}

std::unique_ptr<LightMeter> open_light_meter(const LightMeterSettings& settings, std::unique_ptr<SerialPort> port,
                                             Clock& clock) {
    return models.at(static_cast<std::size_t>(settings.model)).open(settings, std::move(port), clock);
}

}  // namespace panelcheck::drivers
