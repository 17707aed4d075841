#include <chrono>
#include <fstream>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "fixtures/cameras/exposure.h"
#include "fixtures/virtual/optics/still_nest.h"
#include "fixtures/virtual/optics/virtual_camera.h"
#include "recipes/criteria/judge.h"
#include "recipes/load.h"
#include "station/calibration/teaching.h"
#include "vision/inspect.h"

namespace panelcheck {
namespace {

/// Equal numbers of surface spots, display spots, scratches, dead pixels and dim pixels, a few dots apart.
void add_faults(fixtures::Specimen& module, const Geometry& geometry, int count) {
    constexpr int across = 42;
    cv::RNG chance(1);
    for (int i = 0; i < count; ++i) {
        const int col = 1 + i % across * 3;
        const int row = 1 + i / across * 8 / 3;
        const Point place = geometry.pixel_centre(col + chance.uniform(-0.3, 0.3), row + chance.uniform(-0.3, 0.3));
        const Millimetres size(chance.uniform(0.12, 0.3));
        if (const int kind = i % 5; kind < 2) {
            module.blemishes.push_back(
                {kind == 0 ? FindingKind::surface_spot : FindingKind::display_spot, place, size, size});
        } else if (kind == 2) {
            module.blemishes.push_back({FindingKind::scratch, place, 0.6_mm, 0.04_mm, {}, chance.uniform(0.0, 180.0)});
        } else {
            module.pixel_gain[row * geometry.cols + col] = kind == 3 ? 0 : 0.5F;
        }
    }
}

vision::Capture photograph(const Recipe& recipe, int faults) {
    fixtures::StillNest nest(recipe, 1);
    nest.module.blemishes.clear();
    add_faults(nest.module, recipe.geometry, faults);
    drivers::VirtualClock clock;
    const std::unique_ptr<fixtures::Camera> camera = fixtures::make_virtual_camera(recipe.geometry, nest, clock);
    fixtures::Exposer exposer(*camera, clock, [] {});
    const Duration exposure = exposer.find_lit_exposure(fixtures::scan_of(recipe)).time;
    vision::Capture capture;
    for (const Pattern pattern : recipe.patterns) {
        nest.show(pattern);
        capture.frames.push_back({exposer.take(exposure).clone(), pattern});
    }
    for (const Light light : {Light::bright_field, Light::dark_field}) {
        nest.shine(light);
        capture.frames.push_back({exposer
                                      .take(light == Light::bright_field ? camera->settings().bright_field_exposure
                                                                         : camera->settings().dark_field_exposure)
                                      .clone(),
                                  light});
    }
    return capture;
}

struct Analysis {
    double milliseconds = 0;
    double findings = 0;
};

Analysis analyse(const vision::Capture& capture, const Recipe& recipe) {
    const auto start = std::chrono::steady_clock::now();
    const vision::Inspection inspection =
        vision::inspect(capture, recipe, nullptr, station::virtual_teaching(recipe).get());
    const Judgement judgement = judge_findings(inspection.findings, recipe, inspection.gaps);
    return {in_milliseconds(std::chrono::steady_clock::now() - start), static_cast<double>(judgement.findings.size())};
}

double status_bytes(const std::string& field) {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != field) {
    }
    double kilobytes = 0;
    status >> kilobytes;
    return kilobytes * 1024;
}

/// From frames to the verdict, for a clean module of each recipe; and the process's peak memory over its frames.
void analyse_module(benchmark::State& state) {
    const Recipe recipe = load_recipe(shipped_recipe_names().at(state.range(0)));
    const vision::Capture capture = photograph(recipe, 0);
    station::virtual_teaching(recipe);
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // the peak starts again from here
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(analyse(capture, recipe));
    }
    const cv::Mat& frame = capture.frames[0].image;
    state.SetLabel(recipe.name);
    state.counters["peak_over_frames"] =
        status_bytes("VmHWM:") / static_cast<double>(capture.frames.size() * frame.total() * frame.elemSize());
}
BENCHMARK(analyse_module)
    ->DenseRange(0, 4)
    ->Unit(benchmark::kMillisecond)
    ->MeasureProcessCPUTime()
    ->UseRealTime()
    ->Iterations(20);

/// A clean weo012864q and one with 1,000 faults, by turns; the quickest of each, since others only add to a time.
void thousand_findings(benchmark::State& state) {
    const Recipe recipe = load_recipe("weo012864q");
    const std::array captures{photograph(recipe, 0), photograph(recipe, 1000)};
    std::array<Analysis, 2> best{{{HUGE_VAL}, {HUGE_VAL}}};
    while (state.KeepRunning()) {
        for (std::size_t i = 0; i < captures.size(); ++i) {
            const Analysis analysis = analyse(captures[i], recipe);
            best[i] = analysis.milliseconds < best[i].milliseconds ? analysis : best[i];
        }
    }
    state.counters["clean_ms"] = best[0].milliseconds;
    state.counters["faulty_ms"] = best[1].milliseconds;
    state.counters["findings"] = best[1].findings;
    state.counters["faulty_over_clean"] = best[1].milliseconds / best[0].milliseconds;
}
BENCHMARK(thousand_findings)->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime()->UseRealTime()->Iterations(20);

}  // namespace
}  // namespace panelcheck
