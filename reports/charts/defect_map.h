#pragma once

#include <string>
#include <vector>

#include "recipes/criteria/finding.h"
#include "reports/document/canvas.h"

namespace panelcheck::reports {

struct MapMark {
    Finding finding;
    std::string label;  // may be empty
};

/// False for a fault of the whole display.
bool has_place(const Finding& finding);

/// The glass to scale with its zones and pads, as a viewer sees it. A finding without a place is left out.
Drawing defect_map(const Geometry& geometry, std::vector<MapMark> marks);

/// A stored picture, which carries its own marks and scale bar, as large as fits.
Drawing photo_drawing(Image image, double width, double tallest);

}  // namespace panelcheck::reports
