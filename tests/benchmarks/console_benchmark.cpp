// The console's real window under Xvfb and Mesa's software renderer, on the virtual bench.

#include <cstdlib>
#include <ctime>

#include <benchmark/benchmark.h>

#include "station/console/window.h"
#include "tests/console_window/virtual_display.h"

namespace panelcheck::console {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// With a lot started and its first unit awaited. The module has no touch panel, so a test never leaves the processor
/// idle.
class OpenConsole {
public:
    explicit OpenConsole(WindowSize size)
        : display_(size.width, size.height),
          window_(on_display(size), false),
          state_({.database = scratch_.path("station.db"), .recipes = {"hdr25664"}}, Window::wake) {
        for (const char* field : {"L1", "10000"}) {
            state_.handle({Key::text, field});
            state_.handle({Key::enter});
        }
        state_.handle({Key::f6});
        settle();
        answer();
        settle();
    }

    /// Returns the time from each frame to the next.
    std::vector<double> test_unit() {
        std::vector<double> gaps;
        state_.handle({Key::f6});
        for (Clock::time_point last = Clock::now(); state_.run.testing(); answer()) {
            if (window_.turn(state_)) {
                gaps.push_back(Seconds(Clock::now() - last).count());
                last = Clock::now();
            }
        }
        return gaps;
    }

    int frames_within(Seconds time) {
        int frames = 0;
        for (const auto end = Clock::now() + time; Clock::now() < end;) {
            frames += window_.turn(state_) ? 1 : 0;
        }
        return frames;
    }

    bool judged() const { return state_.run.banner().mark != Mark::error; }

private:
    WindowSize on_display(WindowSize size) const {
        setenv("DISPLAY", display_.name().c_str(), 1);
        setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
        return size;
    }
    void settle() {
        while (window_.turn(state_) || state_.session.working()) {
        }
    }
    void answer() {
        for (const Action& action : actions_of(state_.run.prompt())) {
            if (action.primary) {
                return action.run();
            }
        }
    }

    testing::Scratch scratch_;
    testing::VirtualDisplay display_;
    Window window_;
    ConsoleState state_;
};

WindowSize size_of(const benchmark::State& state) {
    return {static_cast<int>(state.range(0)), static_cast<int>(state.range(1))};
}

/// Each iteration is one unit, from its scan to its verdict.
void frames_during_a_test(benchmark::State& state) {
    OpenConsole console(size_of(state));
    std::vector<double> gaps;
    while (state.KeepRunning()) {
        const std::vector<double> more = console.test_unit();
        gaps.insert(gaps.end(), more.begin(), more.end());
        if (!console.judged()) {
            return state.SkipWithError("the test ended in an error");
        }
    }
    state.counters["frames_a_second"] = {static_cast<double>(gaps.size()), benchmark::Counter::kIsRate};
    state.counters["longest_gap_ms"] = 1e3 * *std::ranges::max_element(gaps);
}
BENCHMARK(frames_during_a_test)
    ->Args({1280, 720})
    ->Args({1920, 1080})
    ->Iterations(20)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

/// Of every thread of the program, as a share of one core, while a verdict is shown.
void processor_while_idle(benchmark::State& state) {
    constexpr Seconds watched{5};
    OpenConsole console(size_of(state));
    console.test_unit();
    console.frames_within(Seconds(1));
    while (state.KeepRunning()) {
        const std::clock_t before = std::clock();
        state.counters["frames"] = console.frames_within(watched);
        state.counters["cpu_percent"] =
            100 * static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC / watched.count();
    }
}
BENCHMARK(processor_while_idle)->Args({1920, 1080})->Iterations(1)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace panelcheck::console
