#include <algorithm>

#include <fmt/core.h>

#include "drivers/instruments/light_meters/light_meter.h"
#include "station/sequence/checks.h"

namespace panelcheck::station {
namespace {

using drivers::LightMeterSettings;
using drivers::LightReading;

void record_luminance_and_colour(Run& run, const LightReading& light, const LightMeterSettings& meter) {
    const Optics& optics = run.recipe().optics;
    if (light.luminance) {
        run.record(optics.luminance, light.luminance->value, light.luminance->value * meter.luminance_uncertainty);
    } else {
        run.record(optics.luminance, 0, meter.darkest.value);
    }
    if (light.colour) {
        run.record(optics.cie_x, light.colour->x, meter.colour_uncertainty);
        run.record(optics.cie_y, light.colour->y, meter.colour_uncertainty);
        return;
    }
    for (const Limit* limit : {&optics.cie_x, &optics.cie_y}) {
        run.note_gap(limit->name, light.luminance ? "the light meter could not tell the colour"
                                                  : "the display is too dark to have a colour");
    }
}

/// What the light meter read, against the least luminance allowed. Nothing without either.
std::optional<double> metered_share(Run& run) {
    const Limit& limit = run.recipe().optics.luminance;
    if (run.bench().light_meter() != nullptr && limit.min.value_or(0) > 0) {
        for (const Reading& reading : run.evidence().readings) {
            if (reading.name == limit.name) {
                return reading.value / *limit.min;
            }
        }
    }
    return std::nullopt;
}

bool may_darken_the_spot(const Finding& finding) {
    return finding.kind == FindingKind::no_display || finding.kind == FindingKind::wrong_display ||
           finding.kind == FindingKind::missing_line || finding.kind == FindingKind::mura;
}

void record_contrast(Run& run, const LightReading& on, const LightReading& off, const LightMeterSettings& meter) {
    const Limit& limit = run.recipe().optics.contrast_ratio;
    if (!on.luminance) {
        run.note_gap(limit.name, "the display is too dark to have one");
    } else if (off.luminance) {
        const double ratio = *on.luminance / *off.luminance;
        run.record(limit, ratio, ratio * (2 * meter.luminance_uncertainty + meter.darkest / *off.luminance / 2));
    } else if (const double least = *on.luminance / meter.darkest * (1 - meter.luminance_uncertainty);
               least >= limit.min.value_or(0) && !limit.max) {
        run.record(limit, least, 0);  // the truth is more, which is on the safe side
    } else {
        run.note_gap(limit.name,
                     fmt::format("the light meter reads down to {:g} cd/m², which proves a ratio of only {:.0f}",
                                 meter.darkest.value, least));
    }
}

}  // namespace

void measure_optics(Run& run) {
    drivers::LightMeter* meter = run.bench().light_meter();
    if (meter == nullptr) {
        return;
    }
    const auto measure = [&](Pattern pattern) {
        run.show(pattern);
        return meter->measure();
    };
    const Pattern stated = run.recipe().optics.pattern;
    const LightReading light = measure(stated);
    record_luminance_and_colour(run, light, meter->settings());
    const LightReading off = measure(Pattern::all_off);
    record_contrast(run, stated == Pattern::all_on ? light : measure(Pattern::all_on), off, meter->settings());
}

void measure_luminance_by_camera(Run& run, const LuminanceCalibration& calibration, double signal) {
    const Limit& limit = run.recipe().optics.luminance;
    std::erase_if(run.evidence().readings, [&limit](const Reading& it) { return it.name == limit.name; });
    std::erase_if(run.evidence().gaps, [&limit](const Gap& gap) { return gap.check == limit.name; });
    const double luminance = signal * calibration.cd_m2_a_signal;
    run.record(limit, luminance, luminance * calibration.uncertainty);
}

void confirm_dark_to_camera(Run& run) {
    if (metered_share(run).value_or(0) >= 1) {
        throw StationError(
            "the light meter finds the display lit, and the camera sees no light. Uncover its lens, and open its iris");
    }
}

void confirm_lit_to_camera(Run& run) {
    constexpr double next_to_nothing = 0.005;
    const std::vector<Finding>& findings = run.evidence().findings;
    if (metered_share(run).value_or(1) < next_to_nothing &&
        std::none_of(findings.begin(), findings.end(), may_darken_the_spot)) {
        throw StationError(
            "the camera finds the display lit, and the light meter sees no light. Uncover its lens, and aim it at the "
            "display");
    }
}

}  // namespace panelcheck::station
