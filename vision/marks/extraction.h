#pragma once

#include <vector>

#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// The spots, rings and lines of a patch, in the frame's pixels. `smooth` is its contrast, smoothed.
std::vector<Mark> extract_marks(const ContrastPatch& patch, const cv::Mat1f& smooth);

/// What the glass mirrors is out of focus, and so is the unevenness of its own sheen. A mark is taken for that when
/// the frame's `light`, over the patch, has no edge where the mark has. A strong mark's edge may be softer than the
/// lens makes it, by `softer` times its width.
bool is_sheen(const Mark& mark, const ContrastPatch& patch, const cv::Mat1f& light, double softer);

/// Joins the pieces of each broken line, bridging up to `longest_gap` pixels, and drops the rags along its sides.
std::vector<Mark> join_lines(std::vector<Mark> marks, double longest_gap);

/// What join_lines() should bridge for a camera pixel of that size.
double longest_gap_px(Millimetres camera_pixel);

}  // namespace panelcheck::vision
