#pragma once

#include <vector>

#include "recipes/criteria/criteria.h"
#include "vision/display/evenness.h"

namespace panelcheck::vision {

/// Finds the rows and columns that are missing, dim or bright, and takes them into `evenness` as normal, so that
/// their pixels are not found a second time. A line that is mostly `uneven` dots has a mark along it, and is not itself
/// dim or bright; `uneven` is empty where that is not known.
std::vector<Finding> take_out_lines(Evenness& evenness, const cv::Mat1b& uneven, const DotGrid& grid,
                                    const Sensitivity& sensitivity);

/// Of a column, or else of a row.
Finding line_finding(FindingKind kind, bool column, int index);

}  // namespace panelcheck::vision
