#pragma once

#include <cmath>
#include <span>

#include "vision/signal/bar_profile.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {

/// The blur all over the frame: a lens is softer toward its edges, and a tilted sensor toward one side.
class BlurField {
public:
    /// One rough figure for the whole frame.
    explicit BlurField(double sigma) : least_(sigma), most_(sigma) {}
    /// From sigmas that were measured in several places; there must be at least one.
    BlurField(std::span<const Bowl::Sample> sigmas, cv::Size frame);

    Blur at(cv::Point2d pixel) const {
        return {std::clamp(std::sqrt(std::max(double{variance_.at(pixel)}, 0.0)), least_, most_), doubt_};
    }

private:
    Bowl variance_;
    double least_ = 0;
    double most_ = 0;
    double doubt_ = 0.25;
};

}  // namespace panelcheck::vision
