#pragma once

#include <vector>

#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// The spots, rings and lines of a patch, in the frame's pixels. `smooth` is its contrast, smoothed.
std::vector<Mark> extract_marks(const ContrastPatch& patch, const cv::Mat1f& smooth);

/// Whatever the glass mirrors is out of focus. A soft mark is taken for that unless it is far above `least`.
bool is_reflection(const Mark& mark, float least);

/// Joins the pieces of each broken line, bridging up to `longest_gap` pixels, and drops the rags along its sides.
std::vector<Mark> join_lines(std::vector<Mark> marks, double longest_gap);

/// What join_lines() should bridge for a camera pixel of that size.
double longest_gap_px(Millimetres camera_pixel);

}  // namespace panelcheck::vision
