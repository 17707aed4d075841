#pragma once

#include <array>
#include <vector>

#include "vision/display/dot_shape.h"

namespace panelcheck::vision {

/// What the camera sees of dots that are each lit evenly, in one part of the frame.
class DotModel {
public:
    /// How a blurred edge rises, by the distance inside it.
    class Edge {
    public:
        /// Of one camera pixel, or of the mean of `pixels` in a row.
        Edge(double sigma, int pixels);
        float at(float inside_px) const {
            return rise_[std::clamp(static_cast<int>(inside_px * steps_per_px + steps / 2.0F + 0.5F), 0, steps - 1)];
        }

    private:
        static constexpr int steps_per_px = 32;
        static constexpr int steps = 20 * steps_per_px;
        std::array<float, steps> rise_{};
    };

    /// The edge for that blur, from a table that is made once.
    static const Edge& edge_for(double sigma, bool binned);

    DotModel(const DotGrid& grid, const DotShape& shape, cv::Point2d pixel, bool binned);

    /// `levels` holds a value for each cell; `at`, in its columns and rows, must be at least 0.5 from its sides.
    float light(const cv::Mat1f& levels, cv::Point2f at) const {
        const int col = static_cast<int>(at.x);
        const int row = static_cast<int>(at.y);
        const float x = (at.x - static_cast<float>(col)) * pitch_.x;
        const float y = (at.y - static_cast<float>(row)) * pitch_.y;
        const float left = edge_.at(half_.x - x);
        const float right = edge_.at(half_.x - pitch_.x + x);
        const float* above = levels[row] + col;
        const float* below = levels[row + 1] + col;
        return edge_.at(half_.y - y) * (left * above[0] + right * above[1]) +
               edge_.at(half_.y - pitch_.y + y) * (left * below[0] + right * below[1]);
    }

private:
    const Edge& edge_;
    cv::Point2f pitch_;  // in camera pixels
    cv::Point2f half_;   // of a dot
};

}  // namespace panelcheck::vision
