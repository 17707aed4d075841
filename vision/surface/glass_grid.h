#pragma once

#include "vision/locate/glass.h"
#include "vision/signal/bar_profile.h"
#include "vision/taught.h"

namespace panelcheck::vision {

/// Cells of about one bin, square to the glass and keeping off its edge.
struct GlassGrid {
    /// With what was taught, which may be null, they are that teaching's own cells.
    GlassGrid(const Glass& of, Blur blur, const Geometry& module, const Taught* learnt);

    cv::Point2d to_pixel(cv::Point2d cell) const;
    cv::Point2d to_cell(cv::Point2d pixel) const { return cell_at(glass.mapping.unproject(pixel)); }
    cv::Point2d cell_at(cv::Point2d mm) const { return {(mm.x - first.x) / step.x, (mm.y - first.y) / step.y}; }
    /// Whether that pixel lies on the active area, in or beside a gap between the dots.
    bool between_dots(cv::Point2d pixel) const;
    /// A value a bin of the frame, as a value a cell.
    cv::Mat1f sample(const cv::Mat1f& bins) const;
    /// On these cells; nothing where nothing was taught.
    std::optional<Ideal> ideal(Light light) const;

    Glass glass;
    const Geometry& geometry;
    const Taught* taught;
    double pixel_mm = 0;
    double inset_mm = 0;
    cv::Point2d first;
    cv::Point2d step;
    cv::Size size;
    cv::Rect among_taught;  // where these cells lie among the teaching's
    cv::Rect active;        // the cells wholly on the active area
    int pad_row = 0;        // the first that touches the pads
};

}  // namespace panelcheck::vision
