#pragma once

#include "vision/locate/placement.h"

namespace panelcheck::vision {

/// Where the display lies in a hand-held photo: where the picture that was sent is seen, or else at the corner hints.
/// The picture must have a lit pixel. Throws UnusableCapture, with advice for someone who holds a phone.
Placement place_in_snapshot(const LitFrame& frame, const CaptureSetup& setup, const Geometry& geometry);

}  // namespace panelcheck::vision
