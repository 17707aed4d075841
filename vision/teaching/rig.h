#pragma once

#include "vision/calibration.h"
#include "vision/capture.h"
#include "vision/mapping.h"
#include "vision/taught.h"

namespace panelcheck::vision {

// Each throws InputError when frames come from another camera, or another set-up of it, than was taught with.

/// `calibration` may be null.
void require_same_rig(const Taught& taught, cv::Size frame, const CaptureSetup& setup, const Calibration* calibration);
void require_same_scale(const Taught& taught, const Mapping& mapping, const Geometry& geometry);

}  // namespace panelcheck::vision
