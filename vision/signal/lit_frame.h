#pragma once

#include <algorithm>
#include <deque>

#include "vision/signal/exposure.h"

namespace panelcheck::vision {

/// A frame of the display, with what it was told to show.
struct LitFrame {
    Picture told;
    Exposure exposure;

    cv::Mat1b told_image() const { return cv::Mat(told.levels, true).reshape(1, told.rows); }
    std::ptrdiff_t lit_count() const { return std::count(told.levels.begin(), told.levels.end(), 255); }
    bool is_all_on() const { return lit_count() == std::ssize(told.levels); }
};

/// The first that was told that pattern, by name or as a bitmap; null when there is none.
inline const LitFrame* frame_showing(Pattern pattern, const std::deque<LitFrame>& frames) {
    const Picture picture =
        frames.empty() ? Picture() : draw_pattern(pattern, frames[0].told.cols, frames[0].told.rows);
    const auto found =
        std::find_if(frames.begin(), frames.end(), [&](const LitFrame& frame) { return frame.told == picture; });
    return found == frames.end() ? nullptr : &*found;
}

}  // namespace panelcheck::vision
