#pragma once

#include <span>

#include "vision/locate/glass.h"
#include "vision/signal/exposure.h"

namespace panelcheck::vision {

// Each throws UnusableCapture, with the cause and what to do.

/// `blur_px` is the softest part of the frame's when `at_edge`, which a lens is allowed more of.
void require_focus(double blur_px, bool at_edge, Millimetres camera_pixel, const Geometry& geometry);

void require_unclipped(const Exposure& exposure, std::span<const cv::Point2d> lit_places);

/// `what` names the box in the message.
void require_in_frame(const Box& box, const char* what, const Mapping& mapping, cv::Size frame);

/// Each light is read for its own kind of mark, so a frame under the other one would show a chipped glass as whole.
void require_own_light(const Exposure& exposure, Light light, const Glass& glass);

[[noreturn]] void refuse_cut_off(const char* what);

double clipped_share(const Exposure& exposure, std::span<const cv::Point2d> places);

}  // namespace panelcheck::vision
