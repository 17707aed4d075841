#include "station/reliability/on_off.h"

#include <csignal>

#include <catch2/catch.hpp>

#include "tests/fixtures/bench/module_runs.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

using namespace std::chrono_literals;

struct Nest {
    explicit Nest(const std::string& recipe = "usmp-p005", std::optional<Bus> bus = {})
        : bench(load_recipe(recipe), bus, testing::modelled_time) {}

    BurnInEnd drive(
        Duration time, const std::function<void()>& at_sample = [] {}) {
        BurnInEnd end = drive_on_off(bench, time, stop, [&](Duration when, Amperes lit_now, Amperes dark_now) {
            at_sample();
            seconds.push_back(std::chrono::duration<double>(when).count());
            lit = lit_now;
            dark = dark_now;
        });
        CHECK(bench.live_rails().empty());
        return end;
    }

    fixtures::VirtualBench bench;
    StopRequest stop;
    std::vector<double> seconds;
    Amperes lit;
    Amperes dark;
};

TEST_CASE("the burn-in samples at once, each minute and at its end", "[reliability]") {
    Nest nest;
    CHECK(nest.drive(150s).outcome == BurnInOutcome::done);
    CHECK_THAT(nest.seconds, Catch::Approx(std::vector<double>{2, 62, 122, 150}).margin(0.01));
    CHECK(nest.lit.value == Approx(0.0155).epsilon(0.03));  // the datasheet's typical current
    CHECK(nest.dark < nest.lit / 3);
}

TEST_CASE("every shipped module takes the burn-in unharmed", "[reliability]") {
    Nest nest(GENERATE("usmp-p005", "elw1301bap", "hdr25664", "rex012864a", "weo012864q"));
    CHECK(nest.drive(3s).cause.empty());
    CHECK(nest.seconds.size() == 2);
    CHECK(nest.bench.violations().empty());
}

TEST_CASE("a stop, a signal or a full disk ends the burn-in in the datasheet's order", "[reliability]") {
    Nest nest;
    SECTION("stop") {
        CHECK(nest.drive(1h, [&] { nest.stop.request(); }).outcome == BurnInOutcome::stopped);
    }
    SECTION("signal") {
        CHECK(nest.drive(1h, [] { std::raise(SIGTERM); }).outcome == BurnInOutcome::stopped);
    }
    SECTION("full disk") {
        CHECK(nest.drive(1h, [] { throw StationError("the disk is full"); }).outcome == BurnInOutcome::error);
    }
    CHECK(nest.seconds.size() <= 1);
    CHECK(nest.bench.violations().empty());
}

TEST_CASE("a failed transfer anywhere in the burn-in is an error that leaves no power", "[reliability]") {
    Nest nest;
    const fixtures::Specimen specimen = fixtures::make_specimen(nest.bench.recipe(), 1);
    nest.bench.load(specimen);
    nest.drive(1s);
    nest.bench.load(specimen);
    nest.drive(1s);
    const int transfers = nest.bench.transfers();
    REQUIRE(transfers > 10);
    for (int transfer = 1; transfer <= transfers; ++transfer) {
        CAPTURE(transfer);
        Nest fresh;
        fresh.bench.load(specimen);
        fresh.bench.fail_transfer(transfer);
        CHECK(fresh.drive(1s).outcome == BurnInOutcome::error);
    }
}

TEST_CASE("no time counts in an empty nest or on a shorted module", "[reliability]") {
    Nest nest("elw1301bap", GENERATE(Bus::spi4, Bus::i2c));
    SECTION("empty") {
        nest.bench.unload();
    }
    SECTION("shorted") {
        nest.bench.load(fixtures::make_specimen(nest.bench.recipe(), 1, {"shorted_rail"}));
    }
    CHECK(nest.drive(1h).outcome == BurnInOutcome::module_fault);
    CHECK(nest.seconds.empty());
}

}  // namespace
}  // namespace panelcheck::station
