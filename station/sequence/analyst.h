#pragma once

#include <atomic>
#include <functional>
#include <future>

#include "drivers/clock.h"
#include "vision/inspect.h"

namespace panelcheck::station {

/// Inspects frames in order on another thread, while the bench goes on.
///
/// A virtual bench's exposures take no real time, and its drawing takes no bench time. So each job's place on the
/// bench's clock is worked out: it begins when it was handed over or when the job before it ended, and lasts as long as
/// it really did. On a real clock that is simply what happened.
class Analyst {
public:
    /// The recipe, the calibration and the clock must outlive it.
    Analyst(const vision::CaptureSetup& setup, const Recipe& recipe, const vision::Calibration* calibration,
            drivers::Clock& clock);
    ~Analyst();
    Analyst(const Analyst&) = delete;
    Analyst& operator=(const Analyst&) = delete;

    void add(const vision::Frame& frame);
    /// There will be no more frames.
    void close();
    /// Waits for the work, and throws what it threw. Call it once, after close().
    vision::Inspection collect();
    /// All the jobs together, after collect().
    Duration busy_time() const { return busy_; }

private:
    void queue(std::function<void()> job);

    drivers::Clock& clock_;
    vision::Inspector inspector_;
    vision::Inspection inspection_;
    Duration busy_{};
    Duration free_at_{};
    std::atomic<bool> abandoned_ = false;
    std::future<void> last_job_;  // last, so that it is waited for before the rest goes
};

}  // namespace panelcheck::station
