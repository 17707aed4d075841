#include "reports/reliability/study_charts.h"

#include <algorithm>
#include <cmath>

#include "reports/charts/plot.h"
#include "reports/document/wording.h"

namespace panelcheck::reports {
namespace {

constexpr double chart_height = 165;
constexpr double label_pitch = 8.5;
constexpr std::size_t most_labels = 12;

/// Places here are in hours and the chart's unit.
struct Series {
    std::string label;
    std::vector<Place> line;
    std::vector<Place> dots;
    bool dashed = false;
};

struct Level {
    double value = 0;
    std::string label;
};

struct Chart {
    std::string unit;
    std::vector<Series> series;
    std::vector<Level> limits;
    double width = full_width;
    double least_span = 0;  // so that noise does not fill the chart
};

std::string label_for(const UnitHistory& unit) {
    // Serials of one study tend to differ at their ends.
    constexpr std::size_t longest = 14;
    std::size_t from = unit.serial.size() > longest ? unit.serial.size() - longest + 1 : 0;
    while (from < unit.serial.size() && (static_cast<unsigned char>(unit.serial[from]) & 0xc0U) == 0x80U) {
        ++from;
    }
    return (from > 0 ? "…" : "") + unit.serial.substr(from);
}

/// Each at its line's end, and moved apart where lines end close together.
void draw_labels(Canvas& canvas, const Plot& plot, const std::vector<Series>& all) {
    std::vector<std::pair<Place, std::string>> ends;
    for (const Series& series : all) {
        if (!series.label.empty() && !series.line.empty()) {
            ends.emplace_back(plot.at(series.line.back().x, series.line.back().y), series.label);
        }
    }
    if (ends.size() > most_labels) {
        return;
    }
    std::stable_sort(ends.begin(), ends.end(), [](const auto& a, const auto& b) { return a.first.y < b.first.y; });
    double level = plot.area().top - label_pitch;
    for (std::size_t i = 0; i < ends.size(); ++i) {
        const double lowest = plot.area().bottom() - label_pitch * static_cast<double>(ends.size() - 1 - i);
        level = std::min(std::max(ends[i].first.y, level + label_pitch), lowest);
        canvas.line(ends[i].first, {plot.area().right() + 9, level}, {palette::rule, 0.4});
        canvas.text({plot.area().right() + 11, level + 2.6}, ends[i].second, {});
    }
}

void draw_series(Canvas& canvas, const Plot& plot, const Series& series) {
    std::vector<Place> places(series.line.size());
    std::transform(series.line.begin(), series.line.end(), places.begin(),
                   [&](Place it) { return plot.at(it.x, it.y); });
    if (places.size() > 1) {
        canvas.polyline(places, {palette::accent, 0.7, series.dashed});
    }
    for (const Place dot : series.dots) {
        canvas.circle(plot.at(dot.x, dot.y), 1.6, {palette::paper, Pen{palette::accent, 0.8}});
    }
}

Drawing drawing_of(const Chart& chart) {
    double longest = 0;
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;
    double margin = 16;
    for (const Series& series : chart.series) {
        margin = std::max(margin, rough_width(series.label) + 14);
        for (const std::vector<Place>* places : {&series.line, &series.dots}) {
            for (const Place place : *places) {
                longest = std::max(longest, place.x);
                least = std::min(least, place.y);
                greatest = std::max(greatest, place.y);
            }
        }
    }
    for (const Level& limit : chart.limits) {
        least = std::min(least, limit.value);
        greatest = std::max(greatest, limit.value);
    }
    const Axis x = round_axis(0, longest, "Hours under the stress", chart.width < full_width ? 3 : 6);
    // A fitted curve starts a hair above 100 %, which does not deserve another step of the axis.
    greatest -= (greatest - least) / 200;
    const Axis y = round_axis(std::min(least, greatest - chart.least_span), greatest, chart.unit, 5);
    const auto draw = [=](Canvas& canvas) {
        const Plot plot(canvas, chart.width, chart_height, x, y, margin);
        for (const Level& limit : chart.limits) {
            const Place left = plot.at(0, limit.value);
            canvas.line(left, {plot.area().right(), left.y}, {palette::bad, 0.7, true});
            canvas.text({left.x + 3, left.y + (limit.value < 100 ? -3 : 9)}, limit.label, {.colour = palette::bad});
        }
        draw_labels(canvas, plot, chart.series);
        for (const Series& series : chart.series) {
            draw_series(canvas, plot, series);
        }
    };
    return {chart.width, chart_height, draw};
}

std::vector<Place> curve_of(const Decay& decay, double from, double to) {
    constexpr int steps = 60;
    std::vector<Place> curve;
    for (int step = 0; step <= steps; ++step) {
        // Closer together at the start, where the curve bends.
        const double hours = std::lerp(from, to, std::pow(static_cast<double>(step) / steps, 2));
        curve.push_back({hours, 100 * decay.share_at(hours)});
    }
    return curve;
}

/// The extremes of each stretch, so that a long log stays small and keeps its spikes.
std::vector<Place> thinned(const std::vector<Place>& places) {
    constexpr std::ptrdiff_t most_stretches = 300;
    const std::ptrdiff_t stride = std::ssize(places) / most_stretches + 1;
    std::vector<Place> kept;
    for (auto from = places.begin(); from != places.end();) {
        const auto to = from + std::min(stride, places.end() - from);
        const auto [low, high] = std::minmax_element(from, to, [](Place a, Place b) { return a.y < b.y; });
        kept.push_back(*std::min(low, high));
        if (low != high) {
            kept.push_back(*std::max(low, high));
        }
        from = to;
    }
    return kept;
}

Chart burn_in_chart(const Study& study) {
    Chart chart{"mA"};
    for (const UnitHistory& unit : study.units) {
        std::vector<Place> log;
        for (const BurnIn& burn_in : unit.burn_ins) {
            for (const BurnInSample& sample : burn_in.samples) {
                log.push_back({sample.hours, sample.lit.value * 1e3});
            }
        }
        if (!log.empty()) {
            chart.least_span = std::max(chart.least_span, log.front().y / 50);
            chart.series.push_back({label_for(unit), thinned(log), log.size() == 1 ? log : std::vector<Place>()});
        }
    }
    return chart;
}

Chart drift_chart(const Study& study) {
    Chart chart{"% of the first reading", {}, {}, full_width, 2};
    for (std::size_t unit = 0; unit < study.units.size(); ++unit) {
        std::vector<Place> places = {{0, 100}};
        for (std::size_t reading = 0; reading < study.units[unit].readings.size(); ++reading) {
            const double hours = study.units[unit].readings[reading].occasion.hours;
            if (const auto current = reading_line(study, unit, reading).current; current && hours > 0) {
                places.push_back({hours, 100 * current->share});
            }
        }
        if (places.size() > 1) {
            chart.series.push_back({label_for(study.units[unit]), places, places});
        }
    }
    if (const auto within = study.recipe.reliability.current_within) {
        chart.limits = {{100 * (1 - *within), "Minimum"}, {100 * (1 + *within), "Maximum"}};
    }
    return chart;
}

}  // namespace

std::vector<Figure> luminance_figures(const Study& study) {
    Chart measured{"% of the first reading", {}, {}, half_width, 2};
    Chart onward{measured.unit, {}, {{50, "Half"}}, half_width};
    const std::optional<LifetimeEstimate>& lifetime = study.assessment.lifetime;
    const double horizon = lifetime ? 1.3 * lifetime->half_life.hours : 0;
    for (std::size_t i = 0; i < study.units.size(); ++i) {
        const UnitAssessment& unit = study.assessment.units[i];
        if (unit.luminance.size() < 2) {
            continue;
        }
        std::vector<Place> dots;
        for (const LuminancePoint& point : unit.luminance) {
            dots.push_back({point.hours, 100 * point.share});
        }
        const double last = dots.back().x;
        measured.series.push_back(
            {label_for(study.units[i]), unit.decay ? curve_of(*unit.decay, 0, last) : dots, dots});
        if (unit.decay && horizon > last) {
            onward.series.push_back({"", measured.series.back().line});
            onward.series.push_back({"", curve_of(*unit.decay, last, horizon), {}, true});
        }
    }
    if (measured.series.empty()) {
        return {};
    }
    measured.width = onward.series.empty() ? full_width : half_width;
    std::vector<Figure> figures = {
        {"As measured", drawing_of(measured),
         "Rings are readings. A line is the unit's fitted curve, or joins its readings where it has none."}};
    if (!onward.series.empty()) {
        figures.push_back(
            {"Extrapolated", drawing_of(onward), "The same curves. Nothing was measured where they are dashed."});
    }
    return figures;
}

std::vector<Figure> current_figures(const Study& study) {
    Chart log = burn_in_chart(study);
    Chart drift = drift_chart(study);
    log.width = drift.width = log.series.empty() || drift.series.empty() ? full_width : half_width;
    std::vector<Figure> figures;
    if (!log.series.empty()) {
        figures.push_back({"During the burn-in", drawing_of(log), "The panel rail, with every pixel on."});
    }
    if (!drift.series.empty()) {
        figures.push_back({"At the readings", drawing_of(drift),
                           "Of the currents with the display awake, the one that has moved most."});
    }
    return figures;
}

}  // namespace panelcheck::reports
