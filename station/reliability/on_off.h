#pragma once

#include <functional>

#include "fixtures/bench.h"
#include "recipes/reliability/history.h"
#include "station/sequence/stop.h"

namespace panelcheck::station {

/// How long all pixels stay on, and then off. No datasheet gives it.
constexpr Duration on_off_dwell = std::chrono::seconds(1);
/// The current is read this often, and a kill loses no more.
constexpr Duration on_off_piece = std::chrono::minutes(1);

struct BurnInEnd {
    BurnInOutcome outcome = BurnInOutcome::done;
    std::string cause;
};

/// Is given the time since the display was lit, and the panel rail's current then.
using KeepSample = std::function<void(Duration time, Amperes lit, Amperes dark)>;

/// Powers what is in the nest and turns all its pixels on and off for at least `time` on the bench's clock. Each piece
/// ends with a sample, which is kept only if it shows a module at work. Whatever goes wrong, in `keep` too, ends it
/// with the module powered down.
BurnInEnd drive_on_off(fixtures::Bench& bench, Duration time, const StopRequest& stop, const KeepSample& keep);

}  // namespace panelcheck::station
