#include "station/cli/lot_text.h"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "reports/document/wording.h"
#include "reports/sections/record_json.h"
#include "station/cli/table_text.h"

namespace panelcheck::cli {
namespace {

using Json = nlohmann::ordered_json;

Json unit_json(const db::LotUnit& unit) {
    return {{"serial", unit.serial},
            {"verdict", name_of(unit.verdict)},
            {"counted", name_of(unit.counted)},
            {"major", unit.major},
            {"minor", unit.minor},
            {"position", unit.position},
            {"unit", unit.unit_number},
            {"attempts", unit.attempts.size()}};
}

std::string rule_text(const SamplingRule& rule) {
    return fmt::format("{} level {}{}", title_of(rule.standard), rule.level,
                       rule.standard == Standard::mil_105e ? fmt::format(", AQL {:g}", rule.aql) : "");
}

std::string units_text(const db::Database& database, const db::LotRecord& lot, bool every_unit) {
    std::vector<TextRow> rows = {{"Draw", "Serial", "Counted as", "Stands at", "Grounds"}};
    for (const db::LotUnit& unit : lot.units) {
        if (every_unit || unit.counted != Verdict::pass || unit.verdict != Verdict::pass) {
            const db::AttemptResult result =
                db::load_result(database, unit.counted_attempt.value_or(unit.attempts.back().id));
            rows.push_back({std::to_string(unit.position), unit.serial,
                            unit.counted_attempt ? verdict_text(unit.counted, unit.major, unit.minor) : "not yet",
                            std::string(name_of(unit.verdict)), grounds_text(result.judgement, result.error)});
        }
    }
    return rows.size() > 1 ? "\n" + table_text(rows) : "";
}

std::string disposition_text(const db::LotRecord& lot) {
    std::string text;
    for (const db::SwitchingRecord& record : lot.switching) {
        if (record.change) {
            text +=
                fmt::format("Inspection for {} defects is now {}\n", name_of(record.defect_class), change_text(record));
        }
    }
    if (const auto reviews = std::ranges::count(lot.units, Verdict::review, &db::LotUnit::verdict); reviews > 0) {
        text += fmt::format("Units in review: {}. Decide each with 'panelcheck unit decide'.\n", reviews);
    }
    for (const db::DispositionRecord& record : lot.dispositions) {
        if (record.is_override) {
            text += fmt::format("Overridden to {} by {}, {}: {}\n", name_of(record.disposition), record.person,
                                reports::time_text(record.recorded_at), record.reason);
        }
    }
    return text + fmt::format("Disposition: {}{}\n", name_of(lot.disposition),
                              lot.overridden ? fmt::format(" by override (the sample {} it)",
                                                           name_of(lot.dispositions.front().disposition))
                                             : "");
}

}  // namespace

Json lot_state_json(const db::LotSummary& lot, const std::vector<db::ClassCount>& counts) {
    Json object = reports::lot_summary_json(lot, counts);
    object.update({{"virtual", lot.source.is_virtual}, {"drawn", lot.drawn}, {"tested", lot.tested}});
    return object;
}

Json lot_json(const db::LotRecord& lot) {
    Json object = lot_state_json(lot, lot.classes);
    object["switching"] = reports::json_array(lot.switching, reports::switching_json);
    object["units"] = reports::json_array(lot.units, unit_json);
    return object;
}

std::string counts_text(const std::vector<db::ClassCount>& counts) {
    std::vector<TextRow> rows = {{"Class", "Plan", "Severity", "n", "Ac", "Re", "Inspected", "Defective"}};
    for (const db::ClassCount& count : counts) {
        rows.push_back({std::string(name_of(count.defect_class)), rule_text(count.rule),
                        std::string(name_of(count.plan.severity)), std::to_string(count.plan.n),
                        std::to_string(count.plan.ac), std::to_string(count.plan.re), std::to_string(count.inspected),
                        std::to_string(count.defectives)});
    }
    return table_text(rows);
}

std::string lot_text(const db::Database& database, const db::LotRecord& lot, bool every_unit) {
    std::string text =
        fmt::format("Lot {}{}: {} units of {} from {}{}\n", lot.name,
                    lot.submission > 1 ? fmt::format(", submission {}", lot.submission) : "", lot.size, lot.source.part,
                    lot.source.supplier, lot.source.is_virtual ? ", on the VIRTUAL bench" : "");
    text += fmt::format("Started {} by {}. Tested {} of the {} {}, seed {}.\n\n", reports::time_text(lot.started_at),
                        lot.person, lot.tested, lot.drawn, lot.screening ? "to screen" : "drawn", lot.seed);
    return text + counts_text(lot.classes) + units_text(database, lot, every_unit) + "\n" + disposition_text(lot);
}

std::string verdict_text(Verdict verdict, bool major, bool minor) {
    const char* classes = major && minor ? " (major, minor)" : major ? " (major)" : minor ? " (minor)" : "";
    return std::string(name_of(verdict)) + classes;
}

std::string grounds_text(const Judgement& judgement, const std::string& error) {
    const std::vector<Violation>& grounds = judgement.violations.empty() ? judgement.doubts : judgement.violations;
    if (judgement.verdict == Verdict::error || judgement.verdict == Verdict::pass) {
        return error;
    }
    if (grounds.empty()) {
        return judgement.not_checked.empty() ? "" : "not checked: " + judgement.not_checked.front();
    }
    return grounds.front().message + (grounds.size() > 1 ? fmt::format(" (and {} more)", grounds.size() - 1) : "");
}

std::string change_text(const db::SwitchingRecord& record) {
    if (!record.change) {
        return std::string(name_of(record.event));
    }
    return fmt::format("{}: {}", record.discontinued ? "discontinued" : name_of(record.severity), *record.change);
}

}  // namespace panelcheck::cli
