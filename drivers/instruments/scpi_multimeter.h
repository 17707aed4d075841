#pragma once

#include <array>

#include "drivers/instruments/meter.h"
#include "drivers/instruments/scpi.h"

namespace panelcheck::drivers {

enum class MultimeterModel { keysight_34465a, keithley_dmm6500 };
constexpr auto names_of(MultimeterModel) {
    return name_list("34465A", "DMM6500");
}

/// A multimeter in series with a rail. It rests on its 1 A range, because the low ones would starve a waking module.
class ScpiMultimeter final : public Meter {
public:
    /// The voltage comes from `supply`, if there is one.
    ScpiMultimeter(Scpi& scpi, MultimeterModel model, Meter* supply, Clock& clock);

    std::string identify() override;
    void zero() override;
    void start(Amperes limit) override;
    MeterReading finish() override;
    MeterReading glance() override;

    /// What a reading at that limit would carry.
    static Amperes uncertainty_at(Amperes limit);

private:
    static constexpr std::array ranges{1e-4, 1e-3, 1e-2, 1e-1, 1.0};
    static constexpr std::size_t resting_range = ranges.size() - 1;

    static std::size_t range_for(Amperes limit);
    void select(std::size_t range);
    void trigger(std::size_t range);
    double collect();

    Scpi& scpi_;
    MultimeterModel model_;
    Meter* supply_;
    Clock& clock_;
    std::array<double, ranges.size()> zeros_{};
    std::size_t range_ = resting_range;
};

}  // namespace panelcheck::drivers
