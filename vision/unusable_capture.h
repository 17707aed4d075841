#pragma once

#include <string>

#include "vocabulary/errors.h"

namespace panelcheck::vision {

/// Frames on which no verdict can be given. The message has the cause and what to do.
class UnusableCapture : public StationError {
public:
    enum class Cause { empty_nest, cut_off, out_of_focus, overexposed, underexposed, wrong_module, wrong_light };

    UnusableCapture(Cause cause, const std::string& message) : StationError(message), cause_(cause) {}

    Cause cause() const { return cause_; }

private:
    Cause cause_;
};

}  // namespace panelcheck::vision
