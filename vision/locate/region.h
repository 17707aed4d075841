#pragma once

#include <optional>
#include <vector>

#include "vision/mapping.h"

namespace panelcheck::vision {

/// What stands out of a frame by its brightness, roughly: the lit display or the glass.
struct Region {
    std::vector<cv::Point2f> outline;   // convex, in camera pixels
    std::vector<cv::Point2d> interior;  // a few hundred places in it
    cv::Point2d heart;                  // well inside, and near its middle
    float rise = 0;                     // above its surroundings, in shares of full scale
    bool meets_border = false;
};

/// From a binned frame, looking only `within` those camera pixels.
std::optional<Region> find_bright_region(const cv::Mat1f& bins, cv::Rect within);

/// Lays `box` on the region. The scale is the region's own where its shape fits the box, and else `camera_pixel`.
Mapping guess_mapping(const Region& region, const Box& box, int rotation_deg, Millimetres camera_pixel, cv::Size frame);

}  // namespace panelcheck::vision
