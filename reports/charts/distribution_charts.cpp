#include <algorithm>
#include <cmath>

#include "recipes/sampling/risk.h"
#include "reports/charts/charts.h"
#include "reports/charts/plot.h"
#include "reports/document/wording.h"
#include "reports/statistics/capability.h"

namespace panelcheck::reports {
namespace {

constexpr std::size_t most_pareto_bars = 12;
constexpr double small_chart_height = 124;

void draw_limit(Canvas& canvas, const Plot& plot, const Axis& x, const std::string& name, double limit) {
    const std::string label = name + " " + exact_text(limit);
    const Area& area = plot.area();
    const double baseline = area.top - 3;
    if (limit < x.from) {
        canvas.text({area.left, baseline}, "‹ " + label, {.colour = palette::bad});
    } else if (limit > x.to) {
        canvas.text({area.right(), baseline}, label + " ›", {.colour = palette::bad, .align = Align::right});
    } else {
        const double across = plot.at(limit, 0).x;
        canvas.line({across, area.top}, {across, area.bottom()}, {palette::bad, 0.9, true});
        const double half = rough_width(label) / 2;
        canvas.text({std::clamp(across, area.left + half, area.right() + 10 - half), baseline}, label,
                    {.colour = palette::bad, .align = Align::centre});
    }
}

}  // namespace

Drawing pareto_chart(std::vector<ParetoBar> bars) {
    if (bars.size() > most_pareto_bars) {
        ParetoBar rest{counted(std::ssize(bars) - most_pareto_bars + 1, "other"), 0, 1};
        for (std::size_t i = most_pareto_bars - 1; i < bars.size(); ++i) {
            rest.count += bars[i].count;
        }
        bars.resize(most_pareto_bars);
        bars.back() = rest;
    }
    constexpr double pitch = 14;
    constexpr double top = 16;
    const auto draw = [bars](Canvas& canvas) {
        constexpr double left = 125;
        constexpr double count_column = full_width - 60;
        constexpr double longest_bar = count_column - 40 - left;
        constexpr Lettering figures{8, palette::ink, Align::right};
        canvas.text({count_column, 10}, "Units", {.align = Align::right});
        canvas.text({full_width, 10}, "Cumulative", {.align = Align::right});
        std::int64_t most = 1;
        for (const ParetoBar& bar : bars) {
            most = std::max(most, bar.count);
        }
        double y = top;
        for (const ParetoBar& bar : bars) {
            const double length = longest_bar * static_cast<double>(bar.count) / static_cast<double>(most);
            canvas.text({0, y + 9}, shortened(label_of(bar.subject), 27), {8, palette::ink});
            canvas.rectangle({left, y + 1.5, std::max(length, 0.75), pitch - 4.5}, {palette::bar});
            canvas.text({count_column, y + 9}, count_text(bar.count), figures);
            canvas.text({full_width, y + 9}, percent_text(bar.cumulative_share), figures);
            y += pitch;
        }
    };
    return {full_width, top + pitch * static_cast<double>(bars.size()) + 3, draw};
}

Drawing histogram_chart(const std::vector<double>& values, std::optional<double> min, std::optional<double> max,
                        const std::string& unit) {
    const Histogram histogram = histogram_of(values);
    const double span = histogram.bin_width * static_cast<double>(histogram.counts.size());
    double least = histogram.first_edge;
    double greatest = least + span;
    for (const auto limit : {min, max}) {
        constexpr double furthest_spans = 1.5;
        if (limit && std::abs(*limit - histogram.first_edge - span / 2) <= (furthest_spans + 0.5) * span) {
            least = std::min(least, *limit);
            greatest = std::max(greatest, *limit);
        }
    }
    const Axis x = round_axis(least, greatest, unit);
    const Axis y = round_axis(0, *std::max_element(histogram.counts.begin(), histogram.counts.end()), "Units", 3, 1);
    const auto draw = [=](Canvas& canvas) {
        const Plot plot(canvas, half_width, small_chart_height, x, y);
        double edge = histogram.first_edge;
        for (const int count : histogram.counts) {
            const Place corner = plot.at(edge, count);
            edge += histogram.bin_width;
            if (count > 0) {
                // One unit among a thousand is the one that matters, so it stays visible.
                const double height = std::max(plot.area().bottom() - corner.y, 1.5);
                const double width = std::max(plot.at(edge, 0).x - corner.x - 0.5, 0.5);
                canvas.rectangle({corner.x, plot.area().bottom() - height, width, height}, {palette::bar});
            }
        }
        if (min) {
            draw_limit(canvas, plot, x, "min", *min);
        }
        if (max) {
            draw_limit(canvas, plot, x, "max", *max);
        }
    };
    return {half_width, small_chart_height, draw};
}

Drawing acceptance_chart(const Plan& plan, std::optional<double> share_found) {
    double widest = 0.001;
    while (widest < 1 && acceptance_chance(plan, widest) > 0.03) {
        widest = std::min(1.0, widest * 1.1);
    }
    const Axis x = round_axis(0, 100 * std::max(widest, share_found.value_or(0)), "Defective in the process, %", 5);
    const auto draw = [=](Canvas& canvas) {
        const Plot plot(canvas, half_width, small_chart_height, x, round_axis(0, 100, "Lots accepted, %", 5));
        const auto on_curve = [&](double share) { return plot.at(100 * share, 100 * acceptance_chance(plan, share)); };
        constexpr int steps = 200;
        std::vector<Place> curve;
        for (int i = 0; i <= steps; ++i) {
            curve.push_back(on_curve(std::min(1.0, x.to / 100 * i / steps)));
        }
        canvas.polyline(curve, {palette::accent, 1.25});
        if (share_found) {
            const Place found = on_curve(*share_found);
            canvas.circle(found, 2.4, {palette::paper, Pen{palette::ink, 1}});
            const Place key{plot.area().right() - 48, 7.4};
            canvas.circle(key, 2.4, {palette::paper, Pen{palette::ink, 1}});
            canvas.text({key.x + 6, 10}, "this sample", {});
        }
    };
    return {half_width, small_chart_height, draw};
}

}  // namespace panelcheck::reports
