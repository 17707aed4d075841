#pragma once

#include <atomic>
#include <functional>
#include <future>

#include "drivers/clock.h"

namespace panelcheck::station {

/// Does jobs in order on another thread, while the bench goes on.
///
/// A virtual bench's exposures take no real time, and its drawing takes no bench time. So each job's place on the
/// bench's clock is worked out: it begins when it was handed over or when the job before it ended, and lasts as long as
/// it really did. On a real clock that is simply what happened.
class SideWork {
public:
    /// The clock must outlive it, and so must whatever its jobs use.
    explicit SideWork(drivers::Clock& clock) : clock_(clock) {}
    ~SideWork() { abandon(); }
    SideWork(const SideWork&) = delete;
    SideWork& operator=(const SideWork&) = delete;

    /// After a job that throws, no other is done.
    void add(std::function<void()> job);
    /// The jobs that have not begun will not.
    void abandon() { abandoned_ = true; }
    /// After finish().
    void resume() { abandoned_ = false; }
    bool abandoned() const { return abandoned_; }
    /// Waits for the jobs, and throws what one threw.
    void finish();
    /// All the jobs together, after finish().
    Duration busy_time() const { return busy_; }

private:
    drivers::Clock& clock_;
    Duration busy_{};
    Duration free_at_{};
    std::atomic<bool> abandoned_ = false;
    std::future<void> last_job_;  // last, so that it is waited for before the rest goes
};

}  // namespace panelcheck::station
