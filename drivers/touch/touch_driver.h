#pragma once

#include <optional>

#include "drivers/module_fault.h"

namespace panelcheck::drivers {

/// In the chip's own units.
struct TouchPoint {
    int x = 0;
    int y = 0;

    bool operator==(const TouchPoint&) const = default;
};

/// A touch controller. A broken link throws StationError, and a chip that is silent or is another chip ModuleFault.
class TouchDriver {
public:
    virtual ~TouchDriver() = default;

    /// Resets the chip and selects its address, once its rail is on. It does not wait for the chip to start, so
    /// calling it early hides that time.
    virtual void reset() = 0;
    /// Waits for what is left of the start-up time. Returns the range of its points, where the chip tells it.
    virtual std::optional<TouchPoint> identify() = 0;
    /// Where a finger is now; nothing when there is none.
    virtual std::optional<TouchPoint> poll() = 0;
};

}  // namespace panelcheck::drivers
