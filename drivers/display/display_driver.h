#pragma once

#include <optional>
#include <span>

#include "drivers/module_fault.h"
#include "vocabulary/display.h"

namespace panelcheck::drivers {

/// A display controller. A broken link throws StationError, and a controller that does not acknowledge ModuleFault.
class DisplayDriver {
public:
    virtual ~DisplayDriver() = default;

    virtual void send(std::span<const ControllerCommand> commands) = 0;
    /// Writes RAM; the glass follows within one frame. The picture has the size of the glass.
    virtual void show(const Picture& picture) = 0;
    virtual void clear() = 0;
    virtual void set_contrast(std::uint8_t contrast) = 0;
    /// What RAM holds behind the glass, as 0 or 255, or 17 x level. Nothing on a bus that cannot read.
    virtual std::optional<Picture> read_back() = 0;
    /// 2 or 16. show() takes each pixel to the nearest of them.
    virtual int grey_levels() const = 0;
};

}  // namespace panelcheck::drivers
