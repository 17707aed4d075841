#pragma once

#include <stdexcept>

namespace panelcheck {

/// The call or a file is wrong and nothing was changed. The message names the file, the place and the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The station could not do its job. Never the module's fault. The message names the device and what to do.
class StationError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace panelcheck
