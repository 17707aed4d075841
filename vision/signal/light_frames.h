#pragma once

#include <optional>
#include <vector>

#include "vision/signal/exposure.h"

namespace panelcheck::vision {

struct LightFrame {
    const Exposure* exposure = nullptr;
    Light light = Light::bright_field;
};

/// The frames of the dark display. Either may be absent.
struct LightFrames {
    std::optional<Exposure> bright;
    std::optional<Exposure> dark;

    void see_past(std::span<const Speck> specks) {
        for (std::optional<Exposure>* frame : {&bright, &dark}) {
            if (frame->has_value()) {
                (*frame)->see_past(specks);
            }
        }
    }

    /// The bright field first.
    std::vector<LightFrame> present() const {
        std::vector<LightFrame> frames;
        if (bright) {
            frames.push_back({&*bright, Light::bright_field});
        }
        if (dark) {
            frames.push_back({&*dark, Light::dark_field});
        }
        return frames;
    }
};

}  // namespace panelcheck::vision
