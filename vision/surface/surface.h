#pragma once

#include <optional>
#include <vector>

#include "vision/locate/glass.h"
#include "vision/marks/mark.h"
#include "vision/signal/blur_field.h"

namespace panelcheck::vision {

/// Either may be absent.
struct LightFrames {
    std::optional<Exposure> bright;
    std::optional<Exposure> dark;
};

/// What is seen with the display dark.
struct Surface {
    std::vector<Finding> findings;
    std::vector<Mark> marks;  // the spots, bubbles, scratches and cracks among them, which may shade lit pixels too
};

/// Positions are by `display`, the pixel grid's mapping.
Surface inspect_surface(const LightFrames& frames, const Glass& glass, const Mapping& display, const BlurField& blur,
                        const Geometry& geometry);

}  // namespace panelcheck::vision
