#pragma once

#include <vector>

#include "vision/surface/glass_grid.h"

namespace panelcheck::vision {

/// One light's frame on the grid, and what it would show of flawless glass there: the ground.
///
/// Where the type has been taught, that is its ideal, with this module's own long lines as far as sound ones have them.
/// Otherwise all that belongs on a module (the polarizer's edge, the seal, the pads) is taken to run far along the
/// nearest edge of the glass. A median of samples spread along that direction keeps it, and drops a blemish.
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
    /// Whether sound modules differ there.
    bool has_room_at(cv::Point cell) const;
    /// Whether a long edge that lay a little elsewhere could show there so strongly, though the ground did not follow
    /// it. Resin or print on the same rows hides its course from the bright field's medians.
    bool may_sway(cv::Point cell, double contrast) const;
    /// Whether the cell lies on a thin line of the module's own, such as a film's shining edge.
    bool on_ridge(cv::Point cell) const;
    const cv::Mat1f& ground() const { return ground_; }
    /// How far sound glass reaches above the ground on those cells, or below it, in the frame's own pixels.
    /// Empty where nothing was taught.
    cv::Mat1f allowance(cv::Rect cells, float sign) const;
    /// Of the frame's own pixels, once smoothed.
    float noise() const { return noise_; }

private:
    void follow_ideal(const GlassGrid& grid, const cv::Mat1b& chipped);
    /// What usually runs out to the edge, such as resin, may stop short of it and leave the glass bare.
    void allow_bare_edge(const GlassGrid& grid);
    /// Moves the light toward the ground by as much as sound modules depart from it.
    void take_off_room();
    /// The height of each row or column that is unlike those beside it from end to end, and 0 for the rest.
    /// In a corner, a median across it would take it for a blemish.
    std::vector<float> ridges(const std::vector<cv::Range>& margins, bool columns, int spacing) const;
    void find_ground(const GlassGrid& grid);
    /// A film's shining edge stops short of the glass's. A ridge that runs out to it is a crack, and gets a height of
    /// -1.
    void bare_long_cracks(const GlassGrid& grid);
    /// A stain wider than the median's reach passes into the ground. Over the dots no step is the module's own.
    void level_active_area(cv::Rect active);
    void measure_scatter(const Exposure& exposure, const GlassGrid& grid);

    Light shone_;
    std::optional<Ideal> ideal_;
    float gain_ = 1;  // of this frame over the ideal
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
