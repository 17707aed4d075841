#pragma once

#include <functional>

#include "fixtures/bench.h"
#include "station/console/work/image.h"
#include "station/sequence/stop.h"

namespace panelcheck::console {

struct LiveCurrent {
    std::string rail;
    fixtures::RailReading reading;
};

struct LiveSample {
    Preview preview;  // without an image on a bench that has no camera
    std::optional<double> blur_px;
    std::vector<LiveCurrent> currents;
};

/// A still picture wears an OLED unevenly, so a forgotten live view ends by itself.
constexpr std::chrono::minutes live_view_time{5};

/// Powers the module and shows the `wanted` pattern, with a few samples a second, until it is stopped or the time is
/// up. The module is powered down on every path.
void run_live_view(fixtures::Bench& bench, const station::StopRequest& stop, const std::function<Pattern()>& wanted,
                   const std::function<void(LiveSample)>& on_sample);

}  // namespace panelcheck::console
