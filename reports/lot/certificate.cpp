#include <algorithm>

#include <fmt/core.h>

#include "reports/document/wording.h"
#include "reports/lot/lot_report.h"
#include "reports/sections/grounds.h"
#include "reports/sections/shared_blocks.h"

namespace panelcheck::reports {
namespace {

std::int64_t units_in_review(const db::LotRecord& lot) {
    return std::count_if(lot.units.begin(), lot.units.end(),
                         [](const db::LotUnit& unit) { return unit.verdict == Verdict::review; });
}

std::string class_sentence(const db::ClassCount& count) {
    return fmt::format("{}: {} in {} inspected; {} allowed.", label_of(name_of(count.defect_class)),
                       counted(count.defectives, "defective"), count_text(count.inspected), count.plan.re - 1);
}

Banner banner_of(const db::LotRecord& lot) {
    std::vector<std::string> lines;
    if (lot.disposition == db::Disposition::open) {
        const std::int64_t waiting = units_in_review(lot);
        lines.push_back(fmt::format("Not decided: {} of {} tested{}. This page certifies nothing yet.",
                                    count_text(lot.tested), counted(lot.drawn, "unit"),
                                    waiting > 0 ? fmt::format(", {} awaiting review", waiting) : ""));
    } else if (lot.overridden) {
        lines.push_back(
            fmt::format("By an override. The sample {} the lot.", name_of(lot.dispositions.front().disposition)));
    }
    for (const db::ClassCount& count : lot.classes) {
        lines.push_back(class_sentence(count));
    }
    constexpr const char* words[] = {"OPEN", "ACCEPTED", "REJECTED"};
    const bool conceded = lot.overridden && lot.disposition == db::Disposition::accepted;
    return {conceded ? Tone::caution : disposition_cell(lot.disposition).tone,
            words[static_cast<std::size_t>(lot.disposition)], joined(lines, "\n")};
}

Facts identity_of(const LotData& data) {
    const db::LotRecord& lot = data.lot;
    Facts facts{{{"Part", {lot.source.part}},
                 {"Lot", {lot.submission > 1 ? fmt::format("{}, submission {}", lot.name, lot.submission) : lot.name}},
                 {"Maker", {data.recipe.maker}},
                 {"Lot size", {counted(lot.size, "unit")}},
                 {"Supplier", {or_dash(lot.source.supplier)}},
                 {"Tested", {counted(lot.tested, "unit")}},
                 {"Specification", {data.recipe.datasheet}},
                 {"Started", {time_text(lot.started_at)}},
                 {"Bench", {data.bench}},
                 {"Decided", {time_text(lot.decided_at.value_or(""))}}}};
    for (Fact& fact : yield_facts(data.yield)) {
        facts.facts.push_back(std::move(fact));
    }
    return facts;
}

Cell class_result(const db::ClassCount& count, const db::LotRecord& lot) {
    const SampleResult result = result_of(count.plan, count.defectives);
    if (result == SampleResult::rejected) {
        return {"Reject", Tone::bad};
    }
    return lot.dispositions.empty() ? Cell{"Open", Tone::caution} : Cell{"Accept", Tone::good};
}

Table sampling_table(const db::LotRecord& lot) {
    Table table{{{"Class"},
                 {"Standard"},
                 {"Level"},
                 {"AQL", Align::right},
                 {"Severity"},
                 {"Code"},
                 {"n", Align::right},
                 {"Ac", Align::right},
                 {"Re", Align::right},
                 {"Inspected", Align::right},
                 {"Defectives", Align::right},
                 {"Result"}}};
    for (const db::ClassCount& count : lot.classes) {
        const Plan& plan = count.plan;
        table.rows.push_back({{label_of(name_of(count.defect_class))},
                              {title_of(count.rule.standard)},
                              {count.rule.level},
                              {count.rule.standard == Standard::mil_105e ? exact_text(count.rule.aql) : no_value},
                              {label_of(name_of(plan.severity))},
                              {plan.code},
                              {count_text(plan.n)},
                              {count_text(plan.ac)},
                              {count_text(plan.re)},
                              {count_text(count.inspected)},
                              {count_text(count.defectives)},
                              class_result(count, lot)});
    }
    return table;
}

std::string sampling_note(const db::LotRecord& lot) {
    std::string note = fmt::format(
        "One random draw (seed {}). Each class counts defective units among its own first n, by their first verdict: a "
        "retest does not clear a unit. The lot is accepted up to Ac and rejected from Re.",
        lot.seed);
    const auto any_class = [&](const auto& holds) {
        return std::any_of(lot.classes.begin(), lot.classes.end(), holds);
    };
    if (any_class([](const db::ClassCount& count) { return count.plan.re > count.plan.ac + 1; })) {
        note += " A count between them accepts it and restores normal inspection.";
    }
    if (any_class([](const db::ClassCount& count) { return count.plan.inspect < count.plan.n; })) {
        note += " Where n exceeds the lot, every unit is inspected.";
    }
    if (!any_class([&](const db::ClassCount& count) { return count.plan.inspect >= lot.tested; })) {
        note += " Units beyond the sample were tested too; they are in the yields, but not in these counts.";
    }
    return note;
}

/// What people decided, and what else sets this lot apart from a plain one.
std::vector<std::string> remarks_of(const LotData& data) {
    const db::LotRecord& lot = data.lot;
    std::vector<std::string> lines;
    for (const db::DispositionRecord& record : lot.dispositions) {
        if (record.is_override) {
            lines.push_back(fmt::format("Overridden to {} by {}, {}: {}", name_of(record.disposition), record.person,
                                        time_text(record.recorded_at), record.reason));
        }
    }
    if (!lot.reason.empty()) {
        lines.push_back("Submitted again after: " + lot.reason);
    }
    for (const db::LotSummary& other : data.other_submissions) {
        lines.push_back(
            fmt::format("Submission {} of this lot, started {}, {} {}.", other.submission, time_text(other.started_at),
                        other.disposition == db::Disposition::open ? "is" : "was", name_of(other.disposition)));
    }
    const auto has_decision = [](const db::LotUnit& unit) {
        return std::any_of(unit.attempts.begin(), unit.attempts.end(),
                           [](const db::AttemptSummary& attempt) { return !attempt.decisions.empty(); });
    };
    if (const auto decided = std::count_if(lot.units.begin(), lot.units.end(), has_decision); decided > 0) {
        lines.push_back(fmt::format("A person decided the verdict of {}. See “Failures, reviews and retests”.",
                                    counted(decided, "unit")));
    }
    if (std::any_of(lot.room_checks.begin(), lot.room_checks.end(), [](const auto& check) { return !check.good; })) {
        lines.emplace_back("A condition of the room was not met. See “Room”.");
    }
    for (const db::SwitchingRecord& event : lot.switching) {
        if (event.change) {
            lines.push_back("Inspection from the next lot. " + switching_text(event));
        }
    }
    return lines;
}

}  // namespace

void add_certificate(std::vector<Block>& blocks, const LotData& data) {
    blocks.emplace_back(banner_of(data.lot));
    blocks.emplace_back(identity_of(data));
    blocks.emplace_back(Heading{"Sampling"});
    blocks.emplace_back(sampling_table(data.lot));
    blocks.emplace_back(Paragraph{sampling_note(data.lot), Tone::muted});
    if (const std::vector<std::string> remarks = remarks_of(data); !remarks.empty()) {
        blocks.emplace_back(
            Notice{data.lot.overridden ? Tone::caution : Tone::plain, "Remarks", joined(remarks, "\n")});
    }
    add_suspicions(blocks, data.suspicions);
    add_reservations(blocks, data.provenance);
    blocks.emplace_back(Signatures{{"Inspected by", "Approved by"}});
}

}  // namespace panelcheck::reports
