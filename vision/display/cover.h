#pragma once

#include <vector>

#include "vision/display/dot_grid.h"
#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// Which pixels the marks lie on, so that a pixel which is dim for a mark is not found as well.
class Cover {
public:
    explicit Cover(const DotGrid& grid) : grid_(grid), shaded_(grid.size(), 0.0F), brightened_(grid.size(), 0) {}

    /// `emits` is for a mark that is itself lit.
    void add(const Mark& mark, bool emits);

    /// Whether marks can account for that ratio to normal.
    bool explains(cv::Point cell, float ratio) const;
    bool brightened(cv::Point cell) const { return brightened_(cell) != 0; }

private:
    const DotGrid& grid_;
    cv::Mat1f shaded_;  // the greatest share of its light that a pixel may have lost
    cv::Mat1b brightened_;
};

}  // namespace panelcheck::vision
