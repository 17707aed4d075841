#pragma once

#include <vector>

#include "recipes/criteria/judgement.h"
#include "vision/signal/light_frames.h"
#include "vision/surface/chips.h"

namespace panelcheck::vision {

/// Chips and cracks. They end where the glass does; a cable, a bezel's tab or a hair that lies over its edge looks
/// much the same on the glass, but goes on over the nest.
class EdgeDamage {
public:
    /// Finds the chips. All that it is given must outlive it.
    EdgeDamage(const std::vector<LightFrame>& lights, const GlassGrid& grid, Blur blur);

    /// Non-zero on the grid's cells at or beside a chip, or what lies over the edge; empty when there is none.
    const cv::Mat1b& not_glass() const { return not_glass_; }
    /// Whether the line runs from the glass's edge or from a chip. One that meets the edge is lengthened to it.
    bool take_as_crack(Mark& line, bool coarse);
    /// Adds the chips, and a gap where something hides the edge. Positions are by `display`.
    void conclude(const Mapping& display, std::vector<Finding>& findings, std::vector<Gap>& gaps) const;

private:
    bool beside_chip(cv::Point2f pixel) const;
    bool lies_over_edge(const Chip& chip) const;
    bool goes_on_outside(cv::Point2d mm, std::optional<cv::Point2d> heading) const;

    const std::vector<LightFrame>& lights_;
    const GlassGrid& grid_;
    Blur blur_;
    bool edge_seen_ = true;
    std::vector<Chip> chips_;
    cv::Mat1b chipped_;
    cv::Mat1b not_glass_;
    std::vector<cv::Point2d> hidden_;  // places on the edge, in the glass's millimetres
};

}  // namespace panelcheck::vision
