#pragma once

#include <limits>
#include <string>

#include "vocabulary/units.h"

namespace panelcheck::drivers {

constexpr double unmeasured = std::numeric_limits<double>::infinity();

/// The truth lies within each uncertainty of its value. What a meter does not measure has an infinite one.
struct MeterReading {
    Amperes current;
    Amperes current_uncertainty{unmeasured};
    Volts voltage;
    Volts voltage_uncertainty{unmeasured};
    /// The current is beyond the meter's range: `current` is the range's end, and the truth is more.
    bool over_range = false;
};

/// Measures one rail. Whatever goes wrong throws StationError.
class Meter {
public:
    virtual ~Meter() = default;

    /// Checks that it is the right instrument, and describes it.
    virtual std::string identify() = 0;
    /// While no current flows.
    virtual void zero() = 0;
    /// Begins a reading that is fit to be held against `limit`, and returns without waiting for it.
    virtual void start(Amperes limit) = 0;
    virtual MeterReading finish() = 0;
    /// The quickest reading that shows a short.
    virtual MeterReading glance() = 0;
};

}  // namespace panelcheck::drivers
