#pragma once

#include "vision/teach.h"

namespace panelcheck::station {

/// A teaching as it was stored.
struct Lesson {
    vision::Taught taught;
    std::vector<vision::LeftOut> left_out;
    std::filesystem::path picture;
};

/// Learns, and writes the folder. `camera` is its identity, where a bench took the frames.
Lesson store_lesson(vision::Teacher& teacher, const Recipe& recipe, const std::string& camera,
                    const std::filesystem::path& folder);

/// A few lines for the person who taught it.
std::string describe(const Lesson& lesson);

}  // namespace panelcheck::station
