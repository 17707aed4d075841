#include "reports/trends/trend_report.h"

#include <algorithm>

#include <fmt/core.h>

#include "reports/charts/charts.h"
#include "reports/document/wording.h"
#include "reports/sections/grounds.h"
#include "reports/sections/shared_blocks.h"

namespace panelcheck::reports {
namespace {

std::string subject_of(const db::TrendFilter& filter) {
    return filter.part.value_or("All parts") + (filter.supplier ? " from " + *filter.supplier : "");
}

std::string period_of(const db::TrendFilter& filter) {
    if (filter.from && filter.to) {
        return fmt::format("{} to {}", *filter.from, *filter.to);
    }
    return filter.from ? "From " + *filter.from : filter.to ? "Up to " + *filter.to : "All records";
}

Facts summary_of(const Trends& trends) {
    const auto lots_that_are = [&](db::Disposition disposition) {
        return count_text(std::count_if(trends.lots.begin(), trends.lots.end(),
                                        [&](const LotTrend& trend) { return trend.lot.disposition == disposition; }));
    };
    Facts facts{{{"Period", {period_of(trends.filter)}},
                 {"Lots",
                  {fmt::format("{} accepted, {} rejected, {} open", lots_that_are(db::Disposition::accepted),
                               lots_that_are(db::Disposition::rejected), lots_that_are(db::Disposition::open))}},
                 {"First unit", {time_text(trends.first_tested_at)}},
                 {"Last unit", {time_text(trends.last_tested_at)}},
                 {"Units judged", {count_text(trends.yield.units)}},
                 {"Awaiting review", {count_text(trends.awaiting_review)}}}};
    for (Fact& fact : yield_facts(trends.yield)) {
        facts.facts.push_back(std::move(fact));
    }
    return facts;
}

std::string title_of(const Series& series, const Trends& trends) {
    return trends.parts.size() > 1 ? fmt::format("{} of {}", series.name, series.part) : series.name;
}

void add_flags(std::vector<Block>& blocks, const Trends& trends) {
    std::vector<std::string> drifts;
    for (const Series& series : trends.series) {
        if (series.control && series.control->drifting) {
            drifts.push_back(fmt::format("{} was last {} {}, against a centre of {}: {}.", title_of(series, trends),
                                         number_text(series.points.back()), series.unit,
                                         number_text(series.control->centre),
                                         describe(series.control->signals.back().rule)));
        }
    }
    if (!drifts.empty()) {
        blocks.emplace_back(Notice{Tone::caution, "Drift", joined(drifts, "\n")});
    }
    add_suspicions(blocks, trends.suspicions);
    if (drifts.empty() && trends.suspicions.empty()) {
        const bool limits = std::any_of(trends.series.begin(), trends.series.end(),
                                        [](const Series& series) { return series.control.has_value(); });
        blocks.emplace_back(Notice{Tone::plain, "Nothing is flagged",
                                   fmt::format("{} No row, column or camera position recurs more than chance explains.",
                                               limits ? "No control chart shows a present drift."
                                                      : "There are too few readings to look for drift.")});
    }
}

void add_yield(std::vector<Block>& blocks, const Trends& trends) {
    std::vector<Yield> yields;
    std::vector<std::string> labels;
    for (const LotTrend& trend : trends.lots) {
        if (trend.yield.units > 0) {
            yields.push_back(trend.yield);
            labels.push_back(trend.lot.name);
        }
    }
    blocks.emplace_back(Heading{"Yield and defects"});
    if (trends.parts.size() > 1) {
        Table table{{{"Part"}, {"Units", Align::right}, {"First pass", Align::right}, {"Final", Align::right}}};
        for (const PartTrend& part : trends.parts) {
            table.rows.push_back({{part.part},
                                  {count_text(part.yield.units)},
                                  {share_text(part.yield.first_pass())},
                                  {share_text(part.yield.final())}});
        }
        blocks.emplace_back(std::move(table));
    }
    if (yields.size() > 1) {
        blocks.emplace_back(
            Figures{{{"Yield by lot", yield_chart(yields, labels, "Lot"),
                      "Of the units that were tested. The final yield is after retests and overrides."}}});
    }
    blocks.push_back(trends.pareto.empty() ? Block(Paragraph{"No unit failed its first test."})
                                           : Block(Figures{{pareto_figure(trends.pareto)}}));
}

std::string signals_caption(const Series& series) {
    if (!series.control) {
        return fmt::format("Too few points for control limits ({} of the {} needed).", series.points.size(),
                           least_points_for_control);
    }
    std::map<DriftRule, std::vector<std::size_t>> by_rule;
    for (const Signal& signal : series.control->signals) {
        by_rule[signal.rule].push_back(signal.point);
    }
    std::vector<std::string> parts;
    parts.reserve(by_rule.size());
    for (const auto& [rule, points] : by_rule) {
        parts.push_back(fmt::format("{} ({}, {} {})", describe(rule), counted(std::ssize(points), "point"),
                                    points.size() > 1 ? "first at" : "at", series.labels[points.front()]));
    }
    return parts.empty() ? "No signal." : "Ringed: " + joined(parts, "; ") + ".";
}

void add_control_charts(std::vector<Block>& blocks, const Trends& trends) {
    Figures charts;
    for (const Series& series : trends.series) {
        const std::string along = series.units_a_point == 0   ? "Median of each lot"
                                  : series.units_a_point == 1 ? "Each unit, in the order of testing"
                                                              : fmt::format(
                                                                    "Median of each {} units, in the order of "
                                                                    "testing",
                                                                    count_text(static_cast<int>(series.units_a_point)));
        charts.figures.push_back({title_of(series, trends),
                                  control_chart(series.points, series.labels, series.control, series.unit, along),
                                  signals_caption(series)});
    }
    if (!charts.figures.empty()) {
        blocks.emplace_back(Heading{"Control charts"});
        blocks.emplace_back(std::move(charts));
        blocks.emplace_back(Paragraph{
            fmt::format(
                "The centre is the mean of the first {} points. UCL and LCL lie three sigma from it, with sigma "
                "from the mean moving range. They show what the process does, and are not the datasheet's limits.",
                baseline_points),
            Tone::muted});
    }
}

void add_lots(std::vector<Block>& blocks, const Trends& trends) {
    const auto differs = [&](const LotTrend& trend) {
        const db::Source& first = trends.lots.front().lot.source;
        return trend.lot.source.part != first.part || trend.lot.source.supplier != first.supplier;
    };
    const bool mixed = std::any_of(trends.lots.begin(), trends.lots.end(), differs);
    Table table{{{"Started"},
                 {"Lot"},
                 {"Size", Align::right},
                 {"Major"},
                 {"Minor"},
                 {"First pass", Align::right},
                 {"Disposition"}}};
    if (mixed) {
        table.columns.insert(table.columns.begin() + 2, {"Part and supplier"});
    }
    for (const auto& [lot, classes, yield] : trends.lots) {
        std::vector<Cell> row = {
            {lot.started_at.substr(0, 10)},
            {lot.submission > 1 ? fmt::format("{}\nsubmission {}", lot.name, lot.submission) : lot.name}};
        if (mixed) {
            row.push_back({lot.source.part + "\n" + lot.source.supplier});
        }
        row.push_back({count_text(lot.size)});
        for (const db::ClassCount& count : classes) {
            const bool normal = count.plan.severity == Severity::normal;
            row.push_back(
                {fmt::format("{} in {}{}{}", count.defectives, count_text(count.inspected), normal ? "" : ", ",
                             normal ? "" : name_of(count.plan.severity)),
                 result_of(count.plan, count.defectives) == SampleResult::rejected ? Tone::bad : Tone::plain});
        }
        row.push_back({share_text(yield.first_pass())});
        row.push_back(disposition_cell(lot.disposition));
        row.back().text += lot.overridden ? "\nby override" : "";
        table.rows.push_back(std::move(row));
    }
    if (!table.rows.empty()) {
        blocks.emplace_back(Heading{"Lot history"});
        blocks.emplace_back(std::move(table));
        blocks.emplace_back(
            Paragraph{"Defectives in the sample of each class, on normal inspection unless another is "
                      "named. Each lot's own report has its waivers and assumed values.",
                      Tone::muted});
    }
}

void add_switching(std::vector<Block>& blocks, const Trends& trends) {
    Table table{{{"When"}, {"Part and supplier"}, {"After lot"}, {"Inspection from then on"}}};
    for (const db::SwitchingRecord& event : trends.switching) {
        table.rows.push_back({{time_text(event.recorded_at)},
                              {event.source.part + "\n" + event.source.supplier},
                              {or_dash(event.lot)},
                              {switching_text(event)}});
    }
    if (!trends.lots.empty() || !table.rows.empty()) {
        blocks.emplace_back(Heading{"Switching"});
        blocks.push_back(table.rows.empty() ? Block(Paragraph{"No severity changed in this period."})
                                            : Block(std::move(table)));
    }
}

}  // namespace

Document trend_report(const Trends& trends) {
    Document document =
        new_document("Quality trend report", subject_of(trends.filter), trends.filter.is_virtual.value_or(false));
    std::vector<Block>& blocks = document.blocks;
    blocks.emplace_back(summary_of(trends));
    if (trends.parts.empty()) {
        blocks.emplace_back(Notice{Tone::plain, "No units", "No unit in this selection has a verdict."});
    } else {
        add_flags(blocks, trends);
        add_yield(blocks, trends);
    }
    add_lots(blocks, trends);
    add_switching(blocks, trends);
    add_control_charts(blocks, trends);
    document.sheet = trend_sheet(trends);
    set_trend_json(document, trends);
    return document;
}

}  // namespace panelcheck::reports
