#pragma once

#include <algorithm>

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

}  // namespace panelcheck::vision
