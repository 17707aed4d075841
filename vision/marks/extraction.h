#pragma once

#include <functional>
#include <vector>

#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// The spots, rings and lines of a patch, in the frame's pixels. `smooth` is its contrast, smoothed.
std::vector<Mark> extract_marks(const ContrastPatch& patch, const cv::Mat1f& smooth);

/// How much of an edge a mark must have.
struct EdgeRule {
    double least_step = 0;  // as a share of the patch's least contrast
    double softest = 0;     // how much softer than the lens makes it a strong mark's may be, as a share of its width
};

/// What the glass mirrors is out of focus, and so is the unevenness of its own sheen. A mark is taken for that when
/// the frame's `light`, over the patch, has no edge where the mark has.
bool is_sheen(const Mark& mark, const ContrastPatch& patch, const cv::Mat1f& light, EdgeRule rule);

/// Joins the pieces of each broken line, bridging up to `longest_gap` pixels, or twice that in a long, straight one,
/// and drops the rags along its sides.
std::vector<Mark> join_lines(std::vector<Mark> marks, double longest_gap);

/// Real damage is grainy, ribbed, broken and faint, and of either sign. This finds each such streak and pit of a patch
/// as a whole, and puts it in place of the pieces that `marks` has of it. A mark that is whole already stays.
/// `believed` may turn one down.
void gather_grains(const ContrastPatch& patch, const cv::Mat1f& smooth, double longest_gap, std::vector<Mark>& marks,
                   const std::function<bool(const Mark&)>& believed = {});

/// What join_lines() should bridge for a camera pixel of that size.
double longest_gap_px(Millimetres camera_pixel);

}  // namespace panelcheck::vision
