#pragma once

#include <vector>

#include "recipes/criteria/judgement.h"
#include "vision/locate/glass.h"
#include "vision/marks/mark.h"
#include "vision/signal/blur_field.h"
#include "vision/signal/light_frames.h"
#include "vision/taught.h"

namespace panelcheck::vision {

/// What is seen with the display dark.
struct Surface {
    std::vector<Finding> findings;
    std::vector<Mark> marks;  // the spots, bubbles, scratches and cracks among them, which may shade lit pixels too
    std::vector<Gap> gaps;
};

/// Positions are by `display`, the pixel grid's mapping. A `coarse` camera cannot pass a module, and what it cannot
/// make out is left in doubt. `taught` may be null.
Surface inspect_surface(const LightFrames& frames, const Glass& glass, const Mapping& display, const BlurField& blur,
                        const Geometry& geometry, bool coarse, const Taught* taught);

}  // namespace panelcheck::vision
