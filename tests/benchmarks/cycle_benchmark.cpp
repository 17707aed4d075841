#include <benchmark/benchmark.h>

#include "recipes/load.h"
#include "station/lots/recorded_test.h"
#include "tests/support/scratch.h"

namespace panelcheck::station {
namespace {

/// Good modules on the virtual bench, or ones with a dead pixel, each tested and committed. The counters are means in
/// milliseconds on the bench's clock; the benchmark's own time is what the computer took, drawing included.
void cycle_over_floor(benchmark::State& state) {
    const testing::Scratch scratch;
    db::Database database(scratch.path("records.db"), db::Access::create);
    TestStation station("virtual", load_recipe(shipped_recipe_names().at(state.range(0))));
    const bool failing = state.range(1) != 0;
    const std::vector<std::string> faults(failing ? 1 : 0, "dead_pixel");
    Observer nobody;
    const StopRequest stop;
    std::map<std::string, double> sums;
    double worst = 0;
    int unit = 0;
    while (state.KeepRunning()) {
        const TestResult result = test_module(database, station, Person::unverified(),
                                              {.serial = "B" + std::to_string(++unit), .faults = faults},
                                              {station.default_operator(), nobody, stop})
                                      .result;
        if (result.judgement.verdict != (failing ? Verdict::fail : Verdict::pass)) {
            state.SkipWithError("a module got the wrong verdict");
            return;
        }
        const Timing& timing = result.timing;
        for (const drivers::Cost cost : all_of_enum<drivers::Cost>()) {
            sums["floor." + std::string(name_of(cost))] += in_milliseconds(timing.floor.of(cost));
        }
        sums["floor.operator"] += in_milliseconds(timing.person);
        sums["floor"] += in_milliseconds(timing.floor_total());
        sums["cycle"] += in_milliseconds(timing.cycle);
        sums["analysis"] += in_milliseconds(timing.analysis);
        worst = std::max(worst, in_milliseconds(timing.cycle) / in_milliseconds(timing.floor_total()));
    }
    for (const auto& [name, sum] : sums) {
        state.counters[name] = sum / unit;
    }
    state.counters["cycle/floor"] = sums["cycle"] / sums["floor"];
    state.counters["worst"] = worst;
    state.SetLabel(station.recipe().name + (failing ? ", failing" : ""));
}
BENCHMARK(cycle_over_floor)
    ->ArgsProduct({benchmark::CreateDenseRange(0, static_cast<int>(shipped_recipe_names().size()) - 1, 1), {0, 1}})
    ->Unit(benchmark::kMillisecond)
    ->Iterations(20);

}  // namespace
}  // namespace panelcheck::station
