#pragma once

#include "vision/teaching/sound_module.h"

namespace panelcheck::vision {

/// `lights` are the modules' own, from lights_of().
Ideal learn_ideal(const std::vector<SoundModule>& modules, const std::vector<cv::Mat1f>& lights, Light light,
                  const Geometry& geometry, const Taught& taught);

/// The square millimetres on which one module shows what another shows nowhere near.
double unlike_area(const cv::Mat1f& one, const cv::Mat1f& other, Light light, double cell_mm);

}  // namespace panelcheck::vision
