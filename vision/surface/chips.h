#pragma once

#include <vector>

#include "vision/locate/glass.h"
#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// In the glass's own millimetres.
struct Chip {
    bool at_corner = false;
    cv::Point2d position;
    Size length;
    Size width;
    std::vector<Path> outlines;  // one as seen from each side that it lies on
};

/// Adds the chips that this frame shows and that are not yet among `chips`.
/// False when the light along the edge is too uneven for a chip to stand out.
bool add_chips(const Exposure& exposure, Light light, const Glass& glass, const Box& pads, Blur blur,
               std::vector<Chip>& chips);

}  // namespace panelcheck::vision
