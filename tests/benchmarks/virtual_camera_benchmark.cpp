#include <benchmark/benchmark.h>

#include "fixtures/cameras/exposure.h"
#include "fixtures/virtual/optics/still_nest.h"
#include "fixtures/virtual/optics/virtual_camera.h"
#include "recipes/load.h"

namespace panelcheck {
namespace {

/// Every frame that a test takes of one new module, those that find the exposure included.
void draw_module(benchmark::State& state) {
    const Recipe recipe = load_recipe(shipped_recipe_names().at(state.range(0)));
    fixtures::StillNest nest(recipe, 0);
    drivers::VirtualClock clock;
    const std::unique_ptr<fixtures::Camera> camera = fixtures::make_virtual_camera(recipe.geometry, nest, clock);
    double frames = 0;
    fixtures::Exposer exposer(*camera, clock, [&frames] { ++frames; });
    std::uint64_t seed = 0;
    while (state.KeepRunning()) {
        nest = fixtures::StillNest(recipe, ++seed);
        const fixtures::LitExposure lit = exposer.find_lit_exposure(fixtures::scan_of(recipe));
        std::vector<cv::Mat> kept;
        for (const Pattern pattern : recipe.patterns) {
            nest.show(pattern);
            kept.push_back(pattern == Pattern::all_on ? lit.all_on : exposer.take(lit.time));
        }
        for (const Light light : {Light::bright_field, Light::dark_field}) {
            nest.shine(light);
            kept.push_back(exposer.take(camera->settings().bright_field_exposure));
        }
    }
    state.SetLabel(recipe.name);
    state.counters["frames"] = benchmark::Counter(frames, benchmark::Counter::kAvgIterations);
    state.counters["megapixels"] = camera->settings().width.value_or(0) * camera->settings().height.value_or(0) / 1e6;
}
BENCHMARK(draw_module)->DenseRange(0, 4)->Unit(benchmark::kMillisecond)->Iterations(10);

}  // namespace
}  // namespace panelcheck
