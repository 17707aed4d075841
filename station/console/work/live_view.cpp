#include "station/console/work/live_view.h"

#include <thread>

#include "fixtures/cameras/exposure.h"
#include "station/sequence/run.h"
#include "station/sequence/terminal_operator.h"
#include "vision/capture.h"
#include "vision/focus.h"

namespace panelcheck::console {
namespace {

constexpr std::chrono::milliseconds sample_period{200};

std::vector<LiveCurrent> measure_rails(fixtures::Bench& bench) {
    std::vector<fixtures::RailRequest> requests;
    for (const Rail& rail : bench.recipe().rails) {
        if (rail.role != RailRole::generated) {
            requests.push_back({rail.name, rail.current_limit});
        }
    }
    std::vector<LiveCurrent> currents;
    for (const fixtures::RailReading& reading : bench.rails().measure(requests)) {
        currents.push_back({requests.at(currents.size()).rail, reading});
    }
    return currents;
}

Duration exposure_to_watch_with(station::Run& run, fixtures::Camera& camera) {
    run.show(Pattern::all_on);
    try {
        fixtures::Exposer exposer(camera, run.bench().clock(), [&run] { run.check_stop(); });
        return exposer.find_lit_exposure(fixtures::scan_of(run.recipe())).time;
    } catch (const StationError&) {
        // The search can fail while the camera is badly aimed, which is when its picture is needed most. A fault of
        // the camera itself comes back with the next frame.
        return std::min(from_seconds(2 / run.recipe().display.frame_rate.value), camera.settings().longest_exposure);
    }
}

void watch(station::Run& run, const station::StopRequest& stop, const std::function<Pattern()>& wanted,
           const std::function<void(LiveSample)>& on_sample) {
    fixtures::Bench& bench = run.bench();
    bench.rails().prepare();
    run.follow(run.recipe().power_up);
    run.follow(run.recipe().initialise);
    fixtures::Camera* camera = bench.camera();
    const Duration exposure = camera != nullptr ? exposure_to_watch_with(run, *camera) : Duration{};
    for (const station::Patience patience(stop, live_view_time); !patience.over();) {
        const auto next = std::chrono::steady_clock::now() + sample_period;
        const Pattern pattern = wanted();
        run.show(pattern);
        LiveSample sample{.currents = measure_rails(bench)};
        if (camera != nullptr) {
            const vision::Frame frame{camera->expose(exposure), pattern};
            sample.preview = preview_of(frame, camera->settings());
            sample.blur_px = vision::focus_blur_px(frame.image);
        }
        on_sample(std::move(sample));
        std::this_thread::sleep_until(next);
    }
}

}  // namespace

void run_live_view(fixtures::Bench& bench, const station::StopRequest& stop, const std::function<Pattern()>& wanted,
                   const std::function<void(LiveSample)>& on_sample) {
    station::TerminalOperator nobody;  // is asked nothing
    station::Observer silence;
    station::Run run(bench, nobody, silence, stop);
    try {
        station::run_powered(bench, [&] { watch(run, stop, wanted, on_sample); });
    } catch (const station::Stopped&) {  // the usual way to end it
    } catch (...) {
        throw StationError(station::cause_in_hand());
    }
}

}  // namespace panelcheck::console
