#pragma once

#include <array>
#include <mutex>

#include "vocabulary/names.h"
#include "vocabulary/units.h"

namespace panelcheck::drivers {

/// The kinds of time that no software can save.
enum class Cost { wait, wire, conversion, exposure, light_meter };
constexpr auto names_of(Cost) {
    return name_list("wait", "wire", "conversion", "exposure", "light_meter");
}

struct Floor {
    std::array<Duration, names_of(Cost{}).size()> parts{};

    Duration of(Cost cost) const { return parts.at(static_cast<std::size_t>(cost)); }
    Duration total() const;
    /// What was booked between two readings.
    Floor operator-(const Floor& earlier) const;
};

/// The bench's time. Any thread may use it.
class Clock {
public:
    virtual ~Clock() = default;

    /// Since the clock was made. It never runs backwards.
    virtual Duration now() const = 0;
    /// Lets time pass that is no part of the floor, such as between two polls.
    virtual void pause(Duration time) = 0;

    /// Adds to the floor what a device has just taken by itself, such as a real camera's exposure.
    void book(Duration time, Cost cost);
    /// A pause that is booked.
    void wait(Duration time, Cost cost = Cost::wait);
    /// Waits for, and books, only what is left.
    void wait_until(Duration moment, Cost cost = Cost::wait);
    /// All that has been booked so far.
    Floor floor() const;

private:
    friend class OffTheClock;
    virtual void stop_counting() {}
    virtual void resume_counting() {}

    mutable std::mutex floor_mutex_;
    Floor floor_;
};

/// While one lives, a virtual clock leaves real time out: for the simulator's own work. They may nest.
class OffTheClock {
public:
    explicit OffTheClock(Clock& clock) : clock_(clock) { clock_.stop_counting(); }
    ~OffTheClock() { clock_.resume_counting(); }
    OffTheClock(const OffTheClock&) = delete;
    OffTheClock& operator=(const OffTheClock&) = delete;

private:
    Clock& clock_;
};

class RealClock final : public Clock {
public:
    Duration now() const override;
    /// A signal does not cut it short.
    void pause(Duration time) override;

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Never sleeps: its time is the pauses plus the real time spent computing.
class VirtualClock final : public Clock {
public:
    /// Without computing time, a run's timing is the same on every machine.
    enum class Computing { counted, left_out };

    explicit VirtualClock(Computing computing = Computing::counted);

    Duration now() const override;
    void pause(Duration time) override;

private:
    void stop_counting() override;
    void resume_counting() override;

    mutable std::mutex mutex_;
    int stops_ = 0;
    Duration banked_{};
    std::chrono::steady_clock::time_point counting_since_ = std::chrono::steady_clock::now();
};

}  // namespace panelcheck::drivers
