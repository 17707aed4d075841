#pragma once

#include <deque>
#include <vector>

#include "recipes/criteria/judgement.h"
#include "vision/signal/light_frames.h"
#include "vision/signal/lit_frame.h"

namespace panelcheck::vision {

/// The criteria for which the capture has no frame.
std::vector<Gap> gaps_for_missing_frames(const std::deque<LitFrame>& lit, const LightFrames& lights);

}  // namespace panelcheck::vision
