#pragma once

#include <vector>

#include "vision/locate/glass.h"
#include "vision/surface/chips.h"

namespace panelcheck::vision {

/// Cells of about one bin, square to the glass and keeping off its edge.
struct GlassGrid {
    GlassGrid(const Glass& of, Blur blur, const Geometry& module);

    cv::Point2d to_pixel(cv::Point2d cell) const;
    cv::Point2d to_cell(cv::Point2d pixel) const { return cell_at(glass.mapping.unproject(pixel)); }
    cv::Point2d cell_at(cv::Point2d mm) const { return {(mm.x - first.x) / step.x, (mm.y - first.y) / step.y}; }
    /// Whether that pixel lies on the active area, in or beside a gap between the dots.
    bool between_dots(cv::Point2d pixel) const;

    Glass glass;
    const Geometry& geometry;
    double pixel_mm = 0;
    double inset_mm = 0;
    cv::Point2d first;
    cv::Point2d step;
    cv::Size size;
    cv::Rect active;  // the cells wholly on the active area
    int pad_row = 0;  // the first that touches the pads
};

/// One light's frame on the grid, and what it would show of flawless glass there.
///
/// All that belongs on a module (the polarizer's edge, the seal, the pads) runs far along the nearest edge of the
/// glass. A median of samples spread along that direction keeps it, steps and gradients too, and drops a blemish.
class GlassMap {
public:
    static constexpr std::uint8_t faint = 1;
    static constexpr std::uint8_t plain = 2;

    /// `chipped` is non-zero on the cells to leave out, or empty.
    GlassMap(const Exposure& exposure, Light light, const GlassGrid& grid, const cv::Mat1b& chipped);

    /// Raises `flags` to `faint` or `plain` where the frame departs from flawless glass.
    void flag(cv::Mat1b& flags) const;

    /// Whether so much of the active area is off its level that flawless glass cannot be told for sure.
    bool stained() const { return stained_; }
    float departure(cv::Point cell) const { return light_(cell) - ground_(cell); }
    /// The least departure that is plainly a blemish.
    float threshold(cv::Point cell) const;
    /// False for cells that depart only as gently as the glass's own sheen does, which spares a close look at them.
    bool has_edge_in(const std::vector<cv::Point>& cells) const;
    /// Whether the cell lies on a thin line of the module's own, such as a film's shining edge.
    bool on_ridge(cv::Point cell) const;
    const cv::Mat1f& ground() const { return ground_; }
    /// Of the frame's own pixels, once smoothed.
    float noise() const { return noise_; }

private:
    /// From the nearest whole glass along the edge, so that the medians beside a chip are not drawn to it.
    void fill_chips(const cv::Mat1b& chipped);
    /// The height of each row or column that is unlike those beside it from end to end, and 0 for the rest.
    /// In a corner, a median across it would take it for a blemish.
    std::vector<float> ridges(const std::vector<cv::Range>& margins, bool columns, int spacing) const;
    float sound_share() const;
    void find_ground(const GlassGrid& grid);
    /// A stain wider than the median's reach passes into the ground. Over the dots no step is the module's own.
    void level_active_area(cv::Rect active);
    void measure_scatter(const Exposure& exposure, const GlassGrid& grid);

    bool dark_field_;
    bool stained_ = false;
    cv::Mat1f light_;
    cv::Mat1f ground_;
    std::vector<float> row_ridges_;
    std::vector<float> col_ridges_;
    std::vector<float> row_threshold_;
    std::vector<float> col_threshold_;
    float noise_ = 0;
};

}  // namespace panelcheck::vision
