#pragma once

#include "vision/locate/glass.h"

namespace panelcheck::vision {

/// Throws InputError for a frame of a kind that cannot be read, or that does not fit the calibration, which may be
/// null.
void require_usable(const Frame& frame, const Geometry& geometry, const Calibration* calibration);

/// A light that is off, or far too strong, shows flawless glass. Gives the cause and what to do.
std::optional<std::string> fault_of_light(const Exposure& exposure, const Glass& glass, const Geometry& geometry);

}  // namespace panelcheck::vision
