#pragma once

#include <array>
#include <vector>

#include "vision/display/dot_shape.h"

namespace panelcheck::vision {

/// What the camera sees of dots that are each lit evenly.
class DotModel {
public:
    static constexpr int step_bits = 9;
    static constexpr int steps = 1 << step_bits;

    /// Columns and rows, in whole steps.
    static cv::Point in_steps(cv::Point2f cell) {
        return {static_cast<int>(cell.x * steps), static_cast<int>(cell.y * steps)};
    }
    static cv::Point nearest_cell(cv::Point at) {
        return {(at.x + steps / 2) >> step_bits, (at.y + steps / 2) >> step_bits};
    }

    /// For one blur: the shares of light that come from the dot before and the dot after, at each step between them.
    struct Shares {
        std::array<cv::Point2f, steps> across;
        std::array<cv::Point2f, steps> down;

        /// `levels` holds a value for each cell, and `at` lies between its first and its last.
        float light(const cv::Mat1f& levels, cv::Point at) const {
            const cv::Point2f x = across[at.x & (steps - 1)];
            const cv::Point2f y = down[at.y & (steps - 1)];
            const float* above = levels[at.y >> step_bits] + (at.x >> step_bits);
            const float* below = above + levels.cols;
            return y.x * (x.x * above[0] + x.y * above[1]) + y.y * (x.x * below[0] + x.y * below[1]);
        }
    };

    /// For single camera pixels, or for bins with that many to a side.
    DotModel(const DotGrid& grid, const DotShape& shape, int pixels);

    const Shares& at(cv::Point2d pixel) const;

private:
    /// In the pixels of the display's middle, as the tables are.
    double sigma_at(cv::Point2d pixel) const;

    const Mapping& mapping_;
    const BlurField& blur_;
    double pixel_mm_;
    double least_sigma_ = HUGE_VAL;
    std::vector<Shares> shares_;
};

}  // namespace panelcheck::vision
