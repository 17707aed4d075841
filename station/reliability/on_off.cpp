#include "station/reliability/on_off.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fixtures/power/rail_facts.h"
#include "station/sequence/run.h"
#include "station/sequence/terminal_operator.h"

namespace panelcheck::station {
namespace {

/// The current is read within the dwell, so that the two halves of a cycle stay equal.
fixtures::RailReading dwell(Run& run, Pattern pattern, bool with_reading) {
    drivers::Clock& clock = run.bench().clock();
    const Duration end = clock.now() + on_off_dwell;
    run.show(pattern);
    fixtures::RailReading reading;
    if (with_reading) {
        const Rail& rail = fixtures::panel_rail(run.recipe());
        const fixtures::RailRequest request{rail.name, rail.current_limit};
        reading = run.bench().rails().measure({&request, 1}).at(0);
    }
    run.follow({Wait{end - clock.now()}});
    return reading;
}

/// Most buses cannot tell that the nest is empty, and hours in an empty nest must not count.
void require_at_work(const Rail& rail, const fixtures::RailReading& lit, const fixtures::RailReading& dark) {
    constexpr double near_the_limit = 0.9;
    const double uncertainty = (lit.current_uncertainty + dark.current_uncertainty).value;
    if (lit.over_range || lit.current >= rail.current_limit * near_the_limit) {
        throw drivers::ModuleFault(
            fmt::format("{} draws {:.3g} mA, which is at its limit", rail.name, lit.current.value * 1e3));
    }
    if (!std::isfinite(uncertainty)) {
        throw StationError(
            fmt::format("the bench cannot measure the current on {}, and a burn-in has to log it", rail.name));
    }
    if ((lit.current - dark.current).value <= uncertainty) {
        throw drivers::ModuleFault(fmt::format(
            "{} draws no more with all pixels on than with all off: the module is dark, or not in contact", rail.name));
    }
}

void exercise(Run& run, Duration time, const KeepSample& keep) {
    const drivers::Clock& clock = run.bench().clock();
    run.check_stop();
    run.bench().rails().prepare();
    run.follow(run.recipe().power_up);
    run.follow(run.recipe().initialise);
    const Duration start = clock.now();
    // The first cycle is read too, so that a module that is not seated is told at once.
    Duration due{};
    for (Duration kept{}; kept < time;) {
        const bool with_reading = clock.now() - start + 2 * on_off_dwell >= due;
        const fixtures::RailReading lit = dwell(run, Pattern::all_on, with_reading);
        const fixtures::RailReading dark = dwell(run, Pattern::all_off, with_reading);
        if (with_reading) {
            require_at_work(fixtures::panel_rail(run.recipe()), lit, dark);
            kept = clock.now() - start;
            keep(kept, lit.current, dark.current);
            due = std::min(kept + on_off_piece, time);
        }
    }
}

}  // namespace

BurnInEnd drive_on_off(fixtures::Bench& bench, Duration time, const StopRequest& stop, const KeepSample& keep) {
    TerminalOperator never_asked;
    Observer nobody;
    Run run(bench, never_asked, nobody, stop);
    try {
        run_powered(bench, [&] { exercise(run, time, keep); });
        return {};
    } catch (const Stopped&) {
        return {BurnInOutcome::stopped, "it was stopped"};
    } catch (const drivers::ModuleFault& fault) {
        return {BurnInOutcome::module_fault, fault.what()};
    } catch (...) {
        return {BurnInOutcome::error, cause_in_hand()};
    }
}

}  // namespace panelcheck::station
