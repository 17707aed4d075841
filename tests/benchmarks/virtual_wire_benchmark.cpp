#include <benchmark/benchmark.h>

#include "tests/fixtures/bench/module_runs.h"

namespace panelcheck::testing {
namespace {

/// One frame from the driver through the encoder, the engine and the pins to the glass.
void frame(benchmark::State& state, const char* name, Bus bus) {
    const Recipe recipe = load_recipe(name);
    const Picture flag = pattern_for(recipe, Pattern::flag);
    fixtures::VirtualBench bench(recipe, bus);
    light_up(bench);
    for ([[maybe_unused]] auto iteration : state) {
        bench.display().show(flag);
        benchmark::DoNotOptimize(bench.shown());
    }
}

BENCHMARK_CAPTURE(frame, usmp_i2c, "usmp-p005", Bus::i2c)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(frame, rex_spi4, "rex012864a", Bus::spi4)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(frame, hdr_spi4, "hdr25664", Bus::spi4)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(frame, hdr_8080, "hdr25664", Bus::parallel_8080)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace panelcheck::testing
