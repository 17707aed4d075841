#pragma once

#include <vector>

#include "recipes/criteria/criteria.h"
#include "recipes/criteria/judgement.h"
#include "vision/display/dot_grid.h"

namespace panelcheck::vision {

/// What one hand-held photo shows beyond doubt: a wrong picture, or light that is plainly missing. A phone clips and
/// sharpens, a film scatters and a room is mirrored, so extra light and faint differences are left as gaps.
/// Throws UnusableCapture.
void judge_snapshot(const LitFrame& frame, const DotGrid& grid, Sensitivity sensitivity, std::vector<Finding>& findings,
                    std::vector<Gap>& gaps);

}  // namespace panelcheck::vision
