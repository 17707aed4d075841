#pragma once

#include <vector>

#include "recipes/criteria/finding.h"
#include "vision/capture.h"
#include "vision/mapping.h"

namespace panelcheck::vision {

struct Taught;

/// Upright as a viewer sees the module; 8-bit colour in OpenCV's order.
struct ScaledPicture {
    cv::Mat image;
    Millimetres pixel;  // what one of its pixels covers
    Point top_left;
};

/// That area of one frame, toned for the eye and without marks.
ScaledPicture draw_upright(const CaptureSetup& setup, const Frame& frame, const Mapping& mapping, const Box& area,
                           Millimetres pixel);

/// The place in the capture of the frame that shows such a finding best. The capture must have a frame.
std::size_t best_frame_for(const Capture& capture, const Finding& finding);

/// The whole glass with its zones, a scale, and the findings numbered from 1: red, or grey where ignored.
ScaledPicture draw_overview(const Capture& capture, const Mapping& mapping, const Geometry& geometry,
                            const std::vector<Finding>& findings, int width_px = 1400);

/// A square around one finding, marked and with a scale, from the frame that shows it best.
ScaledPicture draw_crop(const Capture& capture, const Mapping& mapping, const Geometry& geometry,
                        const Finding& finding, int side_px = 320);

/// The ideal under each light: amber where it is less sensitive, and red where a mark could hide.
cv::Mat draw_taught(const Taught& taught, const Geometry& geometry);

/// A photo of glass at its own size, with what measure_photo() found in it.
cv::Mat draw_measured_photo(const cv::Mat& photo, Millimetres camera_pixel, const std::vector<Finding>& findings);

}  // namespace panelcheck::vision
