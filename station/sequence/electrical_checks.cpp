#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "station/sequence/checks.h"

namespace panelcheck::station {
namespace {

/// One request a rail, for the finest of the condition's limits on it.
std::vector<fixtures::RailRequest> requests_for(const Condition& condition, const Recipe& recipe) {
    std::vector<fixtures::RailRequest> requests;
    for (const Limit& limit : condition.limits) {
        const Rail& rail = *recipe.find_rail(limit.rail);
        const double bound = limit.max.value_or(limit.min.value_or(0));
        const Amperes current = limit.measurand == Measurand::current ? Amperes(bound)
                                : limit.measurand == Measurand::power ? Amperes(bound / rail.nominal.value)
                                                                      : Amperes(HUGE_VAL);
        const auto known =
            std::find_if(requests.begin(), requests.end(),
                         [&rail](const fixtures::RailRequest& request) { return request.rail == rail.name; });
        if (known == requests.end()) {
            requests.push_back({rail.name, current});
        } else {
            known->limit = std::min(known->limit, current);
        }
    }
    for (fixtures::RailRequest& request : requests) {
        if (std::isinf(request.limit.value)) {
            request.limit = recipe.find_rail(request.rail)->current_limit;
        }
    }
    return requests;
}

void record_limit(Run& run, const Limit& limit, const fixtures::RailReading& rail) {
    double value = rail.current.value;
    double uncertainty = rail.current_uncertainty.value;
    if (limit.measurand == Measurand::voltage) {
        value = rail.voltage.value;
        uncertainty = rail.voltage_uncertainty.value;
    } else if (limit.measurand == Measurand::power) {
        uncertainty = std::abs(rail.voltage.value) * uncertainty + std::abs(value) * rail.voltage_uncertainty.value;
        value *= rail.voltage.value;
    }
    const bool at_least = rail.over_range && limit.measurand != Measurand::voltage;
    if (!std::isfinite(value) || !std::isfinite(uncertainty)) {
        run.note_gap(limit.name, "the bench cannot measure it");
    } else if (at_least && limit.max && value - uncertainty <= *limit.max) {
        run.note_gap(limit.name, "it is beyond the meter's range");
    } else {
        run.record(limit, value, uncertainty);
    }
}

}  // namespace

void check_ram(Run& run) {
    const Bus bus = run.bench().bus();
    if (bus != Bus::parallel_8080 && bus != Bus::parallel_6800) {
        return;
    }
    for (const Pattern pattern : {Pattern::checker_inverse, Pattern::checker}) {
        const Picture written = draw_pattern(pattern, run.recipe().geometry.cols, run.recipe().geometry.rows);
        run.show(written);
        if (const std::optional<Picture> held = run.bench().display().read_back(); held && *held != written) {
            run.evidence().malfunctions.push_back(
                {Malfunction::Part::electrical,
                 fmt::format("the controller's RAM does not read back the {} that was written", name_of(pattern))});
            return;
        }
    }
}

void measure_conditions(Run& run, bool awake) {
    const Recipe& recipe = run.recipe();
    for (const Condition& condition : recipe.conditions) {
        if (condition.pattern.has_value() != awake) {
            continue;
        }
        if (awake) {
            run.set_contrast(condition.contrast.value_or(recipe.display.contrast));
            run.show(*condition.pattern);
        }
        run.follow(condition.enter);
        run.check_stop();
        const std::vector<fixtures::RailRequest> requests = requests_for(condition, recipe);
        const std::vector<fixtures::RailReading> readings = run.bench().rails().measure(requests);
        for (const Limit& limit : condition.limits) {
            for (std::size_t rail = 0; rail < requests.size(); ++rail) {
                if (requests[rail].rail == limit.rail) {
                    record_limit(run, limit, readings.at(rail));
                }
            }
        }
    }
    if (awake) {
        run.set_contrast(recipe.display.contrast);
    }
}

}  // namespace panelcheck::station
