#include <fmt/core.h>

#include "recipes/sampling/risk.h"
#include "reports/document/wording.h"
#include "station/console/drawing/plot.h"
#include "station/console/screens/screens.h"

namespace panelcheck::console {
namespace {

using reports::Axis;
using reports::label_of;
using Lots = std::span<const reports::LotTrend>;

constexpr std::size_t most_lots = 30;

Axis percent_axis(double from, double to) {
    Axis axis = reports::round_axis(from, to, "");
    for (reports::Tick& tick : axis.ticks) {
        tick.label += " %";
    }
    return axis;
}

Axis lot_axis(Lots lots) {
    constexpr std::size_t most_labels = 5;
    Axis axis{-0.5, static_cast<double>(lots.size()) - 0.5};
    const std::size_t stride = (lots.size() + most_labels - 1) / most_labels;
    for (std::size_t place = stride / 2; place < lots.size(); place += stride) {
        axis.ticks.push_back({static_cast<double>(place), lots[place].lot.name});
    }
    return axis;
}

void draw_yield(Canvas& canvas, Rect area, const reports::Yield& overall, Lots lots) {
    Rect inside = draw_panel(canvas, area, "Yield by lot", reports::counted(overall.units, "unit"));
    if (overall.units == 0) {
        return draw_placeholder(canvas, inside, "No unit has passed or failed yet");
    }
    Rect legend = inside.cut_top(height_of(Type::small), 4);
    draw_legend(canvas, legend, "First pass " + reports::percent_text(*overall.first_pass()), 0);
    draw_legend(canvas, legend, "After review and retest " + reports::percent_text(*overall.final()), 1);
    double lowest = 0.95;
    for (const reports::LotTrend& lot : lots) {
        lowest = std::min({lowest, lot.yield.first_pass().value_or(1), lot.yield.final().value_or(1)});
    }
    const Plot plot(canvas, inside, lot_axis(lots), percent_axis(100 * lowest, 100));
    for (const std::size_t series : {0, 1}) {
        std::vector<ImVec2> points;
        for (std::size_t place = 0; place < lots.size(); ++place) {
            if (const auto share = series == 0 ? lots[place].yield.first_pass() : lots[place].yield.final()) {
                points.push_back(plot.at(static_cast<double>(place), 100 * *share));
            }
        }
        draw_series(canvas, points, points, series);
    }
}

void draw_pareto(Canvas& canvas, Rect area, const std::vector<reports::ParetoBar>& bars) {
    constexpr float line_height = 29;
    const auto room = static_cast<std::size_t>((area.height - 46) / line_height);
    Rect inside = draw_panel(
        canvas, area,
        bars.size() > room ? fmt::format("Defect Pareto: first {} of {}", room, bars.size()) : "Defect Pareto",
        bars.empty() ? "" : "Units, and running share");
    if (bars.empty()) {
        return draw_placeholder(canvas, inside, "No unit has failed");
    }
    for (std::size_t place = 0; place < std::min(room, bars.size()); ++place) {
        const reports::ParetoBar& bar = bars[place];
        Rect line = inside.cut_top(line_height);
        canvas.text(line.cut_left(170, gap), label_of(bar.subject), Type::body, colour::text);
        canvas.text(line.cut_right(60), reports::percent_text(bar.cumulative_share), Type::small, colour::muted,
                    Align::right);
        const float length = (line.width - 70) * static_cast<float>(bar.count) / static_cast<float>(bars.front().count);
        canvas.fill(line.cut_left(std::max(length, 2.0F), 8).inset(0, 5), colour::accent, 2);
        canvas.text(line, reports::count_text(bar.count), Type::strong, colour::text);
    }
}

void draw_switching(Canvas& canvas, Rect area, const PlotData& data, Lots lots) {
    Rect inside = draw_panel(canvas, area, "Switching state", "Each lot's severity, and the next one's");
    Rect legend = inside.cut_top(height_of(Type::small), 4);
    const auto level_of = [](Severity severity) {
        return severity == Severity::reduced ? 0.0 : severity == Severity::normal ? 1.0 : 2.0;
    };
    constexpr double discontinued = 3;
    Axis across = lot_axis(lots);
    // The last lot's label needs its room, however many there are.
    const double next = static_cast<double>(lots.size()) - 1 + std::max(1.0, static_cast<double>(lots.size()) / 5);
    across.to = next + 0.5;
    across.ticks.push_back({next, "Next"});
    const Plot plot(
        canvas, inside, across,
        {0, discontinued, {{0, "Reduced"}, {1, "Normal"}, {2, "Tightened"}, {discontinued, "Discontinued"}}});
    for (std::size_t series = 0; series < data.states.size(); ++series) {
        const auto& [defect_class, state] = data.states[series];
        draw_legend(canvas, legend,
                    fmt::format("{}: {} now", label_of(name_of(defect_class)),
                                state.discontinued ? "discontinued" : name_of(state.severity)),
                    series);
        std::vector<ImVec2> points;
        for (std::size_t place = 0; place < lots.size(); ++place) {
            points.push_back(
                plot.at(static_cast<double>(place), level_of(lots[place].classes.at(series).plan.severity)));
        }
        points.push_back(plot.at(next, state.discontinued ? discontinued : level_of(state.severity)));
        draw_series(canvas, points, points, series);
    }
}

void draw_acceptance(Canvas& canvas, Rect area, const reports::LotTrend& lot) {
    Rect inside = draw_panel(canvas, area, "Chance of acceptance", "Plan of lot " + lot.lot.name);
    Rect legend = inside.cut_top(height_of(Type::small), 4);
    double worst = 0.005;
    for (const db::ClassCount& it : lot.classes) {
        while (worst < 1 && acceptance_chance(it.plan, worst) > 0.05) {
            worst = std::min(1.0, worst * 1.25);
        }
    }
    Axis across = percent_axis(0, 100 * worst);
    across.title = "Defective units in the supplier's output";
    const Plot plot(canvas, inside, across, {0, 1, {{0, "0 %"}, {0.5, "50 %"}, {1, "100 %"}}});
    for (std::size_t series = 0; series < lot.classes.size(); ++series) {
        const db::ClassCount& it = lot.classes[series];
        draw_legend(canvas, legend,
                    fmt::format("{}: n {}, Ac {}", label_of(name_of(it.defect_class)), it.plan.inspect, it.plan.ac),
                    series);
        constexpr int pieces = 60;
        std::vector<ImVec2> curve;
        for (int piece = 0; piece <= pieces; ++piece) {
            const double percent = std::min(100.0, across.to) * piece / pieces;
            curve.push_back(plot.at(percent, acceptance_chance(it.plan, percent / 100)));
        }
        draw_series(canvas, curve, {curve[pieces / 6], curve[pieces / 3], curve[pieces / 2]}, series);
    }
}

}  // namespace

void draw_plots(Canvas& canvas, Rect area, const PlotsState& plots) {
    if (plots.loading()) {
        return draw_placeholder(canvas, draw_panel(canvas, area), "Reading the records…");
    }
    if (!plots.data()) {
        return draw_placeholder(canvas, draw_panel(canvas, area), "No lots yet",
                                "Yield, defects, the switching state and the plan's acceptance curve appear here once "
                                "a lot is started with F1.");
    }
    const PlotData& data = *plots.data();
    const Lots all(data.trends.lots);
    const Lots lots = all.last(std::min(all.size(), most_lots));
    Rect head = area.cut_top(height_of(Type::title), 6).inset(6, 0);
    canvas.text(head.cut_right(440),
                fmt::format("{}: {}{}", plots.period(), reports::counted(std::ssize(all), "lot"),
                            all.size() > lots.size() ? fmt::format(", the last {} drawn", lots.size()) : ""),
                Type::body, colour::muted, Align::right);
    canvas.text(head,
                fmt::format("{} from {}{}", data.source.part, data.source.supplier,
                            data.source.is_virtual ? ", on the virtual bench" : ""),
                Type::title, colour::text);
    if (lots.empty()) {
        return draw_placeholder(canvas, draw_panel(canvas, area), "No lots in this period", "F7 picks another.");
    }
    Rect top = area.cut_top((area.height - gap) / 2, gap);
    const float half = (area.width - gap) / 2;
    draw_yield(canvas, top.cut_left(half, gap), data.trends.yield, lots);
    draw_pareto(canvas, top, data.trends.pareto);
    draw_switching(canvas, area.cut_left(half, gap), data, lots);
    draw_acceptance(canvas, area, lots.back());
}

}  // namespace panelcheck::console
