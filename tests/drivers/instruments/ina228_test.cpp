#include "drivers/instruments/ina228.h"

#include <cmath>

#include <catch2/catch.hpp>

#include "tests/drivers/scripted_i2c.h"
#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

struct Monitor {
    Monitor() {
        bus.address = 0x41;
        bus.registers = {{{0x3E}, {0x54, 0x49}},
                         {{0x3F}, {0x22, 0x81}},
                         {{0x0B}, {0x00, 0x03}},
                         {{0x04}, {0, 0, 0}},
                         {{0x05}, {0x0F, 0x00, 0x00}}};  // 61440 steps: 12 V
    }

    VirtualClock clock{VirtualClock::Computing::left_out};
    testing::ScriptedI2c bus;
    Ina228 chip{bus, {0x41, Ohms(2), 0.001}, clock};
};

TEST_CASE_METHOD(Monitor, "an INA228's registers are scaled, and a negative zero is taken off", "[ina228]") {
    bus.registers[{0x04}] = {0xFF, 0xFF, 0xE0};  // -2 steps
    chip.zero();
    bus.registers[{0x04}] = {0x0F, 0xA0, 0x00};  // 64000 steps: 20 mV
    chip.start(30.0_mA);
    const MeterReading reading = chip.finish();
    CHECK(reading.current.value == Approx(0.0100003125).epsilon(1e-9));
    CHECK(reading.voltage.value == Approx(11.98).epsilon(1e-9));
    CHECK_FALSE(reading.over_range);
    CHECK(bus.writes.at(bus.writes.size() - 2) == Bytes{0x0B, 0x80, 0x01});  // ALATCH
    CHECK(bus.writes.back() == Bytes{0x01, 0x31, 0x03});                     // shunt and bus once, 540 µs, 64 samples

    bus.registers[{0x04}] = {0x7F, 0xFF, 0xF0};
    CHECK(chip.glance().over_range);
}

TEST_CASE_METHOD(Monitor, "what is wrong with an INA228 is never a reading", "[ina228]") {
    SECTION("another chip") {
        bus.registers[{0x3F}] = {0x23, 0x81};
        CHECK_THROWS_WITH(chip.identify(), Catch::Contains("0x41") && Catch::Contains("5449 2381"));
    }
    SECTION("a conversion that never ends") {
        bus.registers[{0x0B}] = {0x00, 0x01};
        CHECK_THROWS_AS(chip.glance(), StationError);
    }
    SECTION("a checksum error in its trim memory") {
        bus.registers[{0x0B}] = {0x80, 0x02};
        CHECK_THROWS_WITH(chip.glance(), Catch::Contains("factory trim"));
    }
    SECTION("current while the rail is off") {
        bus.registers[{0x04}] = {0x00, 0x10, 0x00};
        CHECK_THROWS_WITH(chip.zero(), Catch::Contains("40.0 µA with its rail off"));
    }
    SECTION("a shunt that is wired backwards") {
        bus.registers[{0x04}] = {0xF0, 0x00, 0x00};
        CHECK_THROWS_WITH(chip.glance(), Catch::Contains("Swap the leads"));
    }
}

TEST_CASE("an INA228 judges 10 µA with 1 Ω and not with 0.1 Ω", "[ina228]") {
    CHECK(Ina228::uncertainty_at({.shunt = Ohms(1)}, 10.0_uA) < 1.5_uA);
    CHECK(Ina228::uncertainty_at({.shunt = Ohms(0.1)}, 10.0_uA) > 7.0_uA);
    CHECK(std::isinf(Ina228::uncertainty_at({.shunt = Ohms(100)}, 2.0_mA).value));
}

}  // namespace
}  // namespace panelcheck::drivers
