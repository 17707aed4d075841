#pragma once

#include <vector>

#include "vision/marks/mark.h"
#include "vision/surface/glass_grid.h"

namespace panelcheck::vision {

/// In the glass's own millimetres.
struct Chip {
    bool at_corner = false;
    cv::Point2d position;
    Size length;
    Size width;
    std::vector<Path> outlines;  // one as seen from each side that it lies on
};

/// How far inside the edge chips are looked for.
double chip_search_depth_mm(Light light, double pixel_mm, double blur_px);

/// Adds the chips that this frame shows and that are not yet among `chips`, or are there only in part.
/// False when the light along the edge is too uneven for a chip to stand out.
bool add_chips(const Exposure& exposure, Light light, const GlassGrid& grid, Blur blur, std::vector<Chip>& chips);

}  // namespace panelcheck::vision
