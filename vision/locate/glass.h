#pragma once

#include <optional>

#include "vision/locate/placement.h"
#include "vision/signal/light_frames.h"

namespace panelcheck::vision {

/// One side of an outline, walked clockwise. In millimetres.
struct Side {
    cv::Point2d start;
    cv::Point2d along;
    double length = 0;

    cv::Point2d inward() const { return {-along.y, along.x}; }
    cv::Point2d at(double distance, double depth) const { return start + along * distance + inward() * depth; }
    bool horizontal() const { return along.y == 0; }
};

/// Top, right, bottom, left.
std::array<Side, 4> sides_of(const Box& outline);

/// The glass as it was cut. Its mapping follows its edges, which need not be quite parallel to the pixel grid.
struct Glass {
    Mapping mapping;
    Box outline;

    /// Millimetres from the nearest edge, negative outside.
    double depth_of(cv::Point2d pixel) const;
};

/// Finds the edges near where the display says that they are, in the light in which they best fit the recipe.
std::optional<Glass> trace_glass(const LightFrames& lights, const Placement& placement, const Geometry& geometry);

/// The same place in the frame, for a module that lies half a turn round in it.
Placement turned_half(Placement placement, const Geometry& geometry);

/// Finds the glass near one of those places of its corners, however little it stands out as a whole.
std::optional<Glass> find_glass_near(const Exposure& exposure, Light light,
                                     const std::vector<std::array<cv::Point2d, 4>>& seats, const Geometry& geometry);

/// Finds the glass by itself, for a display that is dark. Throws UnusableCapture when it runs out of the frame.
std::optional<Glass> find_glass(const Exposure& exposure, Light light, const CaptureSetup& setup,
                                const Geometry& geometry);

}  // namespace panelcheck::vision
