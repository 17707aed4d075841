#pragma once

#include <stdexcept>

namespace panelcheck::drivers {

/// The station works and the module does not: a shorted rail, a chip that is silent or is another chip.
/// It is no StationError, because it counts against the module.
class ModuleFault : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace panelcheck::drivers
