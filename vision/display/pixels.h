#pragma once

#include <vector>

#include "recipes/criteria/criteria.h"
#include "vision/display/cover.h"
#include "vision/display/evenness.h"

namespace panelcheck::vision {

/// Patches of wrong luminance or colour, then dead, dim and bright pixels, and lines that are dead from a break on.
/// `colours` are the ratios of a colour frame's channels. `ceiling` is the level at which the camera clips.
std::vector<Finding> find_pixel_faults(const Evenness& evenness, const std::vector<cv::Mat1f>& colours,
                                       const Cover& cover, const DotGrid& grid, const Sensitivity& sensitivity,
                                       float ceiling);

Finding pixel_finding(FindingKind kind, cv::Point cell, const Geometry& geometry);

}  // namespace panelcheck::vision
