#pragma once

#include <optional>

#include "drivers/buses.h"
#include "drivers/clock.h"
#include "drivers/instruments/meter.h"

namespace panelcheck::drivers {

struct Ina228Settings {
    std::uint8_t address = 0x40;
    std::optional<Ohms> shunt;      // without one it is a voltmeter
    double shunt_tolerance = 0.01;  // as a share
};

/// Texas Instruments INA228 (data sheet SLYS021), with VBUS on the supply side of the shunt.
class Ina228 final : public Meter {
public:
    Ina228(I2cBus& bus, const Ina228Settings& settings, Clock& clock);

    std::string identify() override;
    void zero() override;
    void start(Amperes limit) override;
    MeterReading finish() override;
    MeterReading glance() override;

    /// What a zeroed reading at that limit would carry; infinite beyond the range.
    static Amperes uncertainty_at(const Ina228Settings& settings, Amperes limit);

    /// Fields of the ADC configuration register.
    struct Conversion {
        int time_code = 0;
        int average_code = 0;
    };

private:
    struct Sample {
        Volts shunt;
        Volts bus;
    };

    void trigger(Conversion conversion);
    Sample collect();
    Bytes transfer(std::span<const I2cMessage> messages);

    I2cBus& bus_;
    Ina228Settings settings_;
    Clock& clock_;
    std::optional<Volts> zero_;
    Conversion running_;
    Duration ready_at_{};
};

}  // namespace panelcheck::drivers
