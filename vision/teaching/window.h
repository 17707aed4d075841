#pragma once

#include "vision/inspect.h"
#include "vision/teaching/sound_module.h"

namespace panelcheck::vision {

/// What shades one place of the frame, wherever the modules lay. `lights` are theirs in the bright field.
std::vector<Speck> find_specks(const std::vector<SoundModule>& modules, const std::vector<cv::Mat1f>& lights,
                               const Geometry& geometry, const Taught& taught);

/// Takes out of the findings the spots that are the window's: a new speck, for which a gap is noted, and the lighter
/// place where one that was taught has been cleaned away.
void set_window_aside(const LightFrames& lights, const Taught& taught, Inspection& inspection);

}  // namespace panelcheck::vision
