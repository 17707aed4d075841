#pragma once

#include "vision/display/dot_texture.h"
#include "vision/display/lit_marks.h"

namespace panelcheck::vision {

/// How a sound dot looks, camera pixel by camera pixel.
struct SoundDots {
    DotModel model;
    DotTexture texture;
    double usual_sigma = 0;  // the blur at which the texture's softness is 0
};

/// Dots that are non-zero in `suspect` are not learnt from.
SoundDots learn_sound_dots(const AllOn& all_on, const cv::Mat1b& suspect);

}  // namespace panelcheck::vision
