// Keysight 34465A and Keithley DMM6500, by their SCPI references.

#include "drivers/instruments/scpi_multimeter.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace panelcheck::drivers {
namespace {

using namespace std::chrono_literals;

// One allowance for both makes, on the wide side.
constexpr double share_of_reading = 0.001;
constexpr double share_of_range = 0.0003;
constexpr Volts burden_at_full_scale = 0.7_V;

int mains_cycles(double range) {
    return range < 1e-3 ? 10 : 1;
}

Amperes uncertainty_on(double current, double range) {
    return Amperes(std::abs(current) * share_of_reading + range * share_of_range);
}

}  // namespace

ScpiMultimeter::ScpiMultimeter(Scpi& scpi, MultimeterModel model, Meter* supply, Clock& clock)
    : scpi_(scpi), model_(model), supply_(supply), clock_(clock) {}

std::string ScpiMultimeter::identify() {
    std::string identity = scpi_.identify(name_of(model_));
    if (model_ == MultimeterModel::keithley_dmm6500 && scpi_.query("*LANG?") != "SCPI") {
        scpi_.fail("is not set to the SCPI command set. Change it under Menu, Settings, and restart the meter");
    }
    // Its last user may have left on a filter or a scale, or range changes that break the circuit.
    scpi_.command("*RST");
    select(resting_range);
    return identity;
}

void ScpiMultimeter::zero() {
    for (std::size_t range = 0; range < ranges.size(); ++range) {
        trigger(range);
        const double offset = collect();
        // Taking a real current for an offset would hide that much of every module's.
        if (std::abs(offset) > 10 * share_of_range * ranges.at(range)) {
            select(resting_range);
            scpi_.fail(fmt::format(
                "reads {:.3g} µA with its rail off. Look for a leak, or for current from another rail", offset * 1e6));
        }
        zeros_.at(range) = offset;
    }
}

void ScpiMultimeter::start(Amperes limit) {
    trigger(range_for(limit));
}

MeterReading ScpiMultimeter::finish() {
    double amperes = collect();
    while (std::isinf(amperes) && range_ < resting_range) {
        trigger(range_ + 1);
        amperes = collect();
    }
    const double range = ranges.at(range_);
    MeterReading reading;
    reading.over_range = std::isinf(amperes);
    reading.current = Amperes(reading.over_range ? range : amperes - zeros_.at(range_));
    reading.current_uncertainty = uncertainty_on(reading.current.value, range);
    if (range_ != resting_range) {
        select(resting_range);
    }
    if (reading.current < -(reading.current_uncertainty * 10.0)) {
        scpi_.fail(fmt::format("reads {:.4g} mA. Swap its leads", reading.current.value * 1e3));
    }
    if (supply_ != nullptr) {
        const MeterReading source = supply_->glance();
        const Volts half_burden = burden_at_full_scale * (std::abs(reading.current.value) / range / 2);
        reading.voltage = source.voltage - half_burden;
        reading.voltage_uncertainty = source.voltage_uncertainty + half_burden;
    }
    return reading;
}

MeterReading ScpiMultimeter::glance() {
    trigger(resting_range);
    return finish();
}

Amperes ScpiMultimeter::uncertainty_at(Amperes limit) {
    return limit.value > ranges.back() ? Amperes(unmeasured) : uncertainty_on(limit.value, ranges.at(range_for(limit)));
}

// Row current comes in pulses, so the range is at least twice the limit.
std::size_t ScpiMultimeter::range_for(Amperes limit) {
    const auto* fitting = std::lower_bound(ranges.begin(), ranges.end() - 1, 2 * limit.value);
    return limit > Amperes() ? fitting - ranges.begin() : resting_range;
}

void ScpiMultimeter::select(std::size_t range) {
    const double amperes = ranges.at(range);
    if (model_ == MultimeterModel::keysight_34465a) {
        scpi_.command(fmt::format("CONF:CURR:DC {:g}", amperes));
        scpi_.command(fmt::format("SENS:CURR:DC:NPLC {}", mains_cycles(amperes)));
    } else {
        scpi_.command(":SENS:FUNC \"CURR:DC\"");
        scpi_.command(fmt::format(":SENS:CURR:RANG {:g}", amperes));
        scpi_.command(fmt::format(":SENS:CURR:NPLC {}", mains_cycles(amperes)));
    }
    range_ = range;
}

void ScpiMultimeter::trigger(std::size_t range) {
    select(range);
    scpi_.ask(":READ?");
}

double ScpiMultimeter::collect() {
    const Duration before = clock_.now();
    const double amperes = scpi_.number();
    clock_.book(std::min<Duration>(clock_.now() - before, mains_cycles(ranges.at(range_)) * 20ms), Cost::conversion);
    return amperes;
}

}  // namespace panelcheck::drivers
