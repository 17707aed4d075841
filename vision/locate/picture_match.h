#pragma once

#include "vision/mapping.h"
#include "vision/signal/lit_frame.h"

namespace panelcheck::vision {

/// For frames too coarse to show the gaps between dots: moves the display's corners, from a guess that is good to a
/// few dots, until the frame looks most like the picture that was sent.
Mapping match_picture(const LitFrame& frame, const Mapping& guess, const Geometry& geometry);

}  // namespace panelcheck::vision
