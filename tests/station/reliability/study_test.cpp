#include "station/reliability/study.h"

#include <catch2/catch.hpp>

#include "fixtures/virtual/specimen.h"
#include "fixtures/virtual/virtual_connections.h"
#include "recipes/load.h"
#include "tests/support/scratch.h"

namespace panelcheck::station {
namespace {

using namespace std::chrono_literals;
using Catch::Contains;

/// A bench that says it is real, so that a study takes a real bench's path, on wires that lead to a virtual module.
std::unique_ptr<fixtures::Bench> bench_taken_for_real(const Recipe& recipe) {
    auto below =
        std::make_unique<fixtures::VirtualConnections>(recipe, Bus::i2c, drivers::VirtualClock::Computing::left_out);
    fixtures::BenchFile file = below->fixture().wiring();
    file.identity = {.name = "bench-1", .text = "bench-1"};
    const fixtures::Specimen specimen = fixtures::make_specimen(recipe, 1);
    below->fixture().load(&specimen);
    below->plug_in();
    return std::make_unique<fixtures::Bench>(file, std::move(below), recipe, Bus::i2c);
}

struct Laboratory {
    Laboratory() { run.measure(0, {}, {virtual_station.default_operator(), nobody, stop}); }

    static Recipe recipe_with_recovery() {
        std::string text = load_recipe("usmp-p005").text;
        const std::string line = "current_within";
        return parse_recipe(text.insert(text.find(line), "recovery_hours = 2\n"), "with recovery");
    }
    BurnInEnd burn_in(double hours, std::size_t stop_after = 0) {
        std::size_t samples = 0;
        stop.clear();
        return run.burn_in(0, hours, stop, [&](const BurnInSample& sample) {
            // What is shown has been committed.
            CHECK(reports::load_study(db::Database(database.path(), db::Access::read), "S").units[0].hours() ==
                  sample.hours);
            if (++samples == stop_after) {
                stop.request();
            }
        });
    }
    std::optional<Occasion> due(const ReadingRequest& request, std::chrono::hours from_now = 1000h) const {
        return occasion_due(run.study(), 0, request, std::chrono::system_clock::now() + from_now);
    }

    testing::Scratch scratch;
    db::Database database{scratch.path("a.db"), db::Access::create};
    Person person = Person::unverified("operator-1");
    Recipe recipe = recipe_with_recovery();
    TestStation station{bench_taken_for_real(recipe)};
    TestStation virtual_station{"virtual", recipe};
    StudyRun run{database, station, person,
                 start_study(database, person, recipe, station.identity(), {"S", "hot-operation", {"A1", "A2"}})};
    Observer nobody;
    StopRequest stop;
};

TEST_CASE("on a real bench a burn-in counts the clock's time, and resumes where it stopped", "[reliability]") {
    Laboratory lab;
    CHECK(lab.burn_in(0.05, 2).outcome == BurnInOutcome::stopped);
    CHECK(lab.run.study().units[0].hours() == Approx(62.0 / 3600).epsilon(0.001));
    const Duration start = lab.station.bench().clock().now();
    CHECK(lab.burn_in(0.05).outcome == BurnInOutcome::done);
    CHECK(in_milliseconds(lab.station.bench().clock().now() - start) == Approx(119500).margin(1500));
    CHECK(lab.run.study().units[0].hours() == 0.05);
    CHECK(lab.run.study().units[0].logged_hours() == Approx(0.05));
    CHECK_FALSE(lab.run.burn_in_due(0, 0.05));
    CHECK_THROWS_WITH(lab.run.burn_in_due(1, 1), Contains("A2 is not ready"));

    CHECK(lab.due({.recovered_hours = 2}).value().hours == 0.05);
    CHECK_THROWS_WITH(lab.due({}), Contains("--recovered"));
    CHECK_THROWS_WITH(lab.due({120, 2}), Contains("--driven-elsewhere"));
    CHECK(lab.due({120, 2, true}, 122h).value().hours == 120);
    CHECK_THROWS_WITH(lab.due({120, 2, true}, 121h), Contains("cannot have had 122 h"));
    CHECK_THROWS_WITH(lab.due({0.01, 2}), Contains("has already had 0.05 h"));
    CHECK_THROWS_WITH(lab.due({-1, 2}), Contains("must be from 0"));
    CHECK_THROWS_WITH(lab.due({0.05, -2}), Contains("must be from 0"));

    Study still_warm = lab.run.study();
    still_warm.units[0].readings[0].taken_at = "2000-01-01T00:00:00.000Z";
    CHECK_THROWS_WITH(occasion_due(still_warm, 0, {.recovered_hours = 2}), Contains("cannot have recovered"));
}

TEST_CASE("a reading and its result are recorded together or not at all", "[reliability]") {
    Laboratory lab;
    lab.database.execute(
        "CREATE TEMP TRIGGER cut BEFORE INSERT ON study_readings BEGIN SELECT raise(ABORT, 'cut off'); END");
    CHECK_THROWS_WITH(lab.run.measure(1, {}, {lab.virtual_station.default_operator(), lab.nobody, lab.stop}),
                      Contains("cut off"));
    CHECK_FALSE(db::require_unit(lab.database, "A2").attempts.at(0).finished_at);
}

TEST_CASE("a study keeps its recipe, its stress and its kind of bench", "[reliability]") {
    Laboratory lab;
    const auto start = [&](const Recipe& recipe, const TestStation& station, const std::string& stress) {
        start_study(lab.database, lab.person, recipe, station.identity(), {"S", stress, {"A2", "A3"}});
    };
    CHECK_THROWS_WITH(start(load_recipe("usmp-p005"), lab.station, "hot-operation"), Contains("another recipe"));
    CHECK_THROWS_WITH(start(lab.recipe, lab.station, "esd"), Contains("not esd"));
    CHECK_THROWS_WITH(start(lab.recipe, lab.virtual_station, "hot-operation"), Contains("began on a real bench"));
    CHECK_THROWS_WITH(StudyRun(lab.database, lab.virtual_station, lab.person, "S"), Contains("began on a real bench"));
    CHECK(reports::load_study(lab.database, "S").units.size() == 2);
    start(lab.recipe, lab.station, "Hot Operation");
    CHECK(reports::load_study(lab.database, "S").units.size() == 3);

    add_user(lab.database, lab.person, {"engineer-1", db::Role::engineer}, "482913");
    CHECK_THROWS_WITH(rule_on_unit(lab.database, lab.person, "S", "A1", Verdict::fail, "dropped"),
                      Contains("engineer"));
    CHECK_THROWS_AS(lab.burn_in(1), InputError);
}

}  // namespace
}  // namespace panelcheck::station
