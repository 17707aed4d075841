#include "drivers/clock.h"

#include <thread>

#include <catch2/catch.hpp>

namespace panelcheck::drivers {
namespace {

using namespace std::chrono_literals;

TEST_CASE("the floor holds waits and bookings by kind, and no pauses", "[clock]") {
    VirtualClock clock(VirtualClock::Computing::left_out);
    clock.wait(1h);
    const Floor before = clock.floor();
    clock.pause(5ms);
    clock.book(7ms, Cost::exposure);
    clock.wait_until(1h + 8ms, Cost::conversion);
    clock.wait_until(1h);
    CHECK(clock.now() == 1h + 8ms);
    CHECK((clock.floor() - before).of(Cost::conversion) == 3ms);
    CHECK((clock.floor() - before).total() == 10ms);
}

TEST_CASE("a virtual clock counts real time, except off the clock", "[clock]") {
    VirtualClock clock;
    std::this_thread::sleep_for(1ms);
    CHECK(clock.now() >= 1ms);
    const OffTheClock outer(clock);
    const Duration stopped = clock.now();
    { const OffTheClock inner(clock); }
    std::this_thread::sleep_for(1ms);
    CHECK(clock.now() == stopped);
}

}  // namespace
}  // namespace panelcheck::drivers
