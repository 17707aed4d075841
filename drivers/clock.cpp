#include "drivers/clock.h"

#include <algorithm>
#include <numeric>
#include <thread>

namespace panelcheck::drivers {

using std::chrono::steady_clock;

Duration Floor::total() const {
    return std::accumulate(parts.begin(), parts.end(), Duration{});
}

Floor Floor::operator-(const Floor& earlier) const {
    Floor difference;
    std::transform(parts.begin(), parts.end(), earlier.parts.begin(), difference.parts.begin(), std::minus<>());
    return difference;
}

void Clock::book(Duration time, Cost cost) {
    const std::lock_guard lock(floor_mutex_);
    floor_.parts.at(static_cast<std::size_t>(cost)) += time;
}

void Clock::wait(Duration time, Cost cost) {
    if (time > Duration{}) {
        pause(time);
        book(time, cost);
    }
}

void Clock::wait_until(Duration moment, Cost cost) {
    wait(moment - now(), cost);
}

Floor Clock::floor() const {
    const std::lock_guard lock(floor_mutex_);
    return floor_;
}

Duration RealClock::now() const {
    return steady_clock::now() - start_;
}

void RealClock::pause(Duration time) {
    std::this_thread::sleep_for(time);
}

VirtualClock::VirtualClock(Computing computing) : stops_(computing == Computing::left_out ? 1 : 0) {}

Duration VirtualClock::now() const {
    const std::lock_guard lock(mutex_);
    return stops_ > 0 ? banked_ : banked_ + (steady_clock::now() - counting_since_);
}

void VirtualClock::pause(Duration time) {
    const std::lock_guard lock(mutex_);
    banked_ += std::max(time, Duration{});
}

void VirtualClock::stop_counting() {
    const std::lock_guard lock(mutex_);
    if (stops_++ == 0) {
        banked_ += steady_clock::now() - counting_since_;
    }
}

void VirtualClock::resume_counting() {
    const std::lock_guard lock(mutex_);
    if (--stops_ == 0) {
        counting_since_ = steady_clock::now();
    }
}

}  // namespace panelcheck::drivers
