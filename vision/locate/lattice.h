#pragma once

#include <optional>
#include <vector>

#include "vision/locate/region.h"
#include "vision/signal/exposure.h"

namespace panelcheck::vision {

/// The pixel grid, true to a fraction of a camera pixel but with its origin at any one of its dots.
struct Lattice {
    Mapping mapping;
    std::vector<Sighting> sightings;

    void move_origin(cv::Point2d to_mm);
};

/// Locks onto the gaps between the dots at the region's heart, and follows them outward. It works on any picture, so
/// that a display which shows the wrong one is still found. The guess need be right only in scale and angle, to 6 %.
std::optional<Lattice> lock_lattice(const Exposure& exposure, const Region& region, const Mapping& guess,
                                    const Geometry& geometry);

/// Columns and rows, whole at the dots' centres.
cv::Point2d cell_at(cv::Point2d pixel, const Mapping& mapping, const Geometry& geometry);

/// The columns and rows that the region covers.
cv::Rect2d extent_in_cells(const Region& region, const Mapping& mapping, const Geometry& geometry);

}  // namespace panelcheck::vision
