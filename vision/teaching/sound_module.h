#pragma once

#include "vision/signal/light_frames.h"
#include "vision/surface/glass_grid.h"

namespace panelcheck::vision {

/// A module that is taught from, as it lay.
struct SoundModule {
    std::string name;
    LightFrames lights;
    Mapping display;
    Glass glass;
    double blur_px = 0;

    const Exposure& under(Light light) const;
    GlassGrid grid(const Geometry& geometry, const Taught& taught) const {
        return {glass, {blur_px}, geometry, &taught};
    }
};

/// Finds the glass in a capture. Throws InputError when a frame is lacking, and UnusableCapture.
SoundModule locate_sound_module(const Capture& capture, const Geometry& geometry, const Calibration* calibration);

/// A module's cells among all those of the teaching. Past its own glass, the edge goes on.
cv::Mat1f on_taught_cells(const cv::Mat1f& own, const GlassGrid& grid);

/// Each module's light on the teaching's cells, all as bright as the first on the whole.
std::vector<cv::Mat1f> lights_of(const std::vector<SoundModule>& modules, Light light, const Geometry& geometry,
                                 const Taught& taught);

}  // namespace panelcheck::vision
