#include "drivers/instruments/ina228.h"

#include <array>
#include <cmath>

#include <fmt/core.h>

#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

using namespace std::chrono_literals;
using Conversion = Ina228::Conversion;

constexpr std::uint8_t config_register = 0x00;
constexpr std::uint8_t adc_config_register = 0x01;
constexpr std::uint8_t shunt_register = 0x04;
constexpr std::uint8_t bus_register = 0x05;
constexpr std::uint8_t diagnostics_register = 0x0B;
constexpr std::uint8_t maker_register = 0x3E;
constexpr std::uint8_t device_register = 0x3F;
constexpr int shunt_and_bus_once = 0x3;
constexpr std::uint8_t latch_flags = 0x80;  // in the high byte of the diagnostics
constexpr int conversion_ready = 0x02;
constexpr std::uint8_t trim_is_sound = 0x01;

// The wide range: the narrow one is no quieter, and row pulses need the headroom.
constexpr Volts shunt_step{312.5e-9};
constexpr Volts shunt_range{0.16384};
constexpr Volts bus_step{195.3125e-6};
constexpr Volts worst_offset{1e-6};
constexpr Volts drift_since_zero{0.1e-6};
constexpr double gain_error = 0.001;
constexpr Volts bus_error{0.005};  // offset and the noise of a short conversion

constexpr std::array conversion_us{50, 84, 150, 280, 540, 1052, 2074, 4120};
constexpr std::array averages{1, 4, 16, 64, 128, 256, 512, 1024};
constexpr Conversion quickest{3, 0};
// The first spans more than three frames at 100 Hz, so that the rows' pulses average out.
constexpr std::array ladder{Conversion{4, 3}, Conversion{5, 3}, Conversion{5, 4}, Conversion{5, 5}};

Duration duration_of(Conversion conversion) {
    const int microseconds =
        (conversion_us.at(conversion.time_code) + conversion_us[0]) * averages.at(conversion.average_code);
    return Duration(microseconds * 1010LL);  // its oscillator may be 1 % slow
}

// Half the peak-to-peak noise, which is 14 µV for one conversion of 1052 µs and falls with the root of the time.
Volts noise_of(Conversion conversion) {
    return Volts(7e-6 *
                 std::sqrt(1052.0 / conversion_us.at(conversion.time_code) / averages.at(conversion.average_code)));
}

Conversion conversion_for(const Ina228Settings& settings, Amperes limit) {
    if (!settings.shunt || limit <= Amperes()) {
        return ladder.front();
    }
    for (const Conversion conversion : ladder) {
        if (noise_of(conversion).value / settings.shunt->value <= 0.02 * limit.value) {
            return conversion;
        }
    }
    return ladder.back();
}

// Zeroing trades the worst offset for the zero's own noise and drift.
Amperes uncertainty(const Ina228Settings& settings, Amperes current, Conversion conversion, bool zeroed) {
    const double noise = noise_of(conversion).value;
    const double volts =
        zeroed ? std::hypot(noise, noise_of(ladder.back()).value) + drift_since_zero.value : noise + worst_offset.value;
    return Amperes((volts + shunt_step.value) / settings.shunt.value_or(Ohms(1)).value +
                   std::abs(current.value) * (gain_error + settings.shunt_tolerance));
}

int word_at(const Bytes& bytes, std::size_t at) {
    return bytes[at] << 8 | bytes[at + 1];
}

int signed_20_bits(const Bytes& bytes, std::size_t at) {
    const int raw = word_at(bytes, at) << 4 | bytes[at + 2] >> 4;
    return raw >= 1 << 19 ? raw - (1 << 20) : raw;
}

}  // namespace

Ina228::Ina228(I2cBus& bus, const Ina228Settings& settings, Clock& clock)
    : bus_(bus), settings_(settings), clock_(clock) {}

std::string Ina228::identify() {
    const Bytes id = transfer(std::array{I2cMessage{settings_.address, {maker_register}, 2},
                                         I2cMessage{settings_.address, {device_register}, 2}});
    if (word_at(id, 0) != 0x5449 || word_at(id, 2) >> 4 != 0x228) {
        throw StationError(fmt::format(
            "the chip at I2C address 0x{:02X} is no INA228: its identity reads {:04X} {:04X}, not 5449 228x. Check the "
            "part and the address in the bench file",
            settings_.address, word_at(id, 0), word_at(id, 2)));
    }
    return fmt::format("INA228 at 0x{:02X}, {}", settings_.address,
                       settings_.shunt ? fmt::format("{:g} Ω shunt", settings_.shunt->value) : "voltage only");
}

void Ina228::zero() {
    if (!settings_.shunt) {
        return;
    }
    zero_.reset();
    trigger(ladder.back());
    const Volts offset = collect().shunt;
    // Taking a real current for an offset would hide that much of every module's leakage.
    if (std::abs(offset.value) > 10 * worst_offset.value) {
        throw StationError(fmt::format(
            "the INA228 at 0x{:02X} reads {:.1f} µA with its rail off. Look for a leaking or stuck rail switch",
            settings_.address, offset.value / settings_.shunt->value * 1e6));
    }
    zero_ = offset;
}

void Ina228::start(Amperes limit) {
    trigger(conversion_for(settings_, limit));
}

MeterReading Ina228::finish() {
    const Sample sample = collect();
    MeterReading reading{.voltage = sample.bus, .voltage_uncertainty = sample.bus * gain_error + bus_error};
    if (settings_.shunt) {
        reading.voltage -= sample.shunt;
        reading.current = Amperes((sample.shunt - zero_.value_or(Volts())).value / settings_.shunt->value);
        reading.current_uncertainty = uncertainty(settings_, reading.current, running_, zero_.has_value());
        reading.over_range = sample.shunt >= shunt_range - shunt_step * 1.5;
        if (reading.current < -(reading.current_uncertainty * 10.0)) {
            throw StationError(fmt::format("the INA228 at 0x{:02X} reads {:.4g} mA. Swap the leads of its shunt",
                                           settings_.address, reading.current.value * 1e3));
        }
    }
    return reading;
}

MeterReading Ina228::glance() {
    trigger(quickest);
    return finish();
}

Amperes Ina228::uncertainty_at(const Ina228Settings& settings, Amperes limit) {
    if (!settings.shunt || limit.value * settings.shunt->value >= shunt_range.value) {
        return Amperes(unmeasured);
    }
    return uncertainty(settings, limit, conversion_for(settings, limit), true);
}

// Every register is written for every reading, so a chip that has lost power meanwhile still reads rightly.
// The data sheet says that the ready flag waits for a reader only while flags are latched.
void Ina228::trigger(Conversion conversion) {
    const int word = shunt_and_bus_once << 12 | conversion.time_code << 6 | conversion.average_code;
    const Bytes adc_config{adc_config_register, static_cast<std::uint8_t>(word >> 8), static_cast<std::uint8_t>(word)};
    transfer(std::array{I2cMessage{settings_.address, {config_register, 0, 0}},
                        I2cMessage{settings_.address, {diagnostics_register, latch_flags, trim_is_sound}},
                        I2cMessage{settings_.address, adc_config}});
    running_ = conversion;
    ready_at_ = clock_.now() + duration_of(conversion);
}

Ina228::Sample Ina228::collect() {
    clock_.wait_until(ready_at_, Cost::conversion);
    const Duration deadline = clock_.now() + duration_of(running_) / 4 + 20ms;
    while (true) {
        const bool last_try = clock_.now() >= deadline;
        const Bytes answer = transfer(std::array{I2cMessage{settings_.address, {diagnostics_register}, 2},
                                                 I2cMessage{settings_.address, {shunt_register}, 3},
                                                 I2cMessage{settings_.address, {bus_register}, 3}});
        if ((word_at(answer, 0) & trim_is_sound) == 0) {
            throw StationError(
                fmt::format("the INA228 at 0x{:02X} has lost its factory trim: register 0B reads {:04X}. Replace it",
                            settings_.address, word_at(answer, 0)));
        }
        if ((word_at(answer, 0) & conversion_ready) != 0) {
            return {shunt_step * signed_20_bits(answer, 2), bus_step * signed_20_bits(answer, 5)};
        }
        if (last_try) {
            throw StationError(
                fmt::format("the INA228 at 0x{:02X} did not finish its conversion: register 0B reads {:04X}",
                            settings_.address, word_at(answer, 0)));
        }
        clock_.pause(1ms);
    }
}

Bytes Ina228::transfer(std::span<const I2cMessage> messages) {
    std::optional<Bytes> answer = bus_.transfer(messages);
    if (!answer) {
        throw StationError(fmt::format(
            "no INA228 acknowledges at I2C address 0x{:02X}. Check its supply, its A0 and A1 straps and the bench file",
            settings_.address));
    }
    return std::move(*answer);
}

}  // namespace panelcheck::drivers
