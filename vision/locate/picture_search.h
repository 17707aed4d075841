#pragma once

#include <vector>

#include "vision/locate/picture_match.h"

namespace panelcheck::vision {

/// Where in a photo the picture may be, at any size, turn and slant: wherever a cluster of bright things has the
/// outline of a cluster of the picture's lit pixels. Most guesses are wrong.
std::vector<Pose> guess_poses(const cv::Mat1b& told, const PictureMatcher& matcher);

}  // namespace panelcheck::vision
