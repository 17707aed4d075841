#include "reports/sections/provenance.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "recipes/load.h"
#include "reports/document/wording.h"
#include "reports/sections/grounds.h"

namespace panelcheck::reports {
namespace {

void add_once(std::vector<std::string>& list, std::string_view text) {
    if (!text.empty() && std::find(list.begin(), list.end(), text) == list.end()) {
        list.emplace_back(text);
    }
}

std::vector<Waiver> waivers_of(const db::Database& database, std::span<const JudgedAttempt> attempts) {
    std::map<std::tuple<std::string, std::string, db::Id>, std::set<db::Id>> waived;
    for (const JudgedAttempt& judged : attempts) {
        for (const Gap& gap : judged.result.evidence.gaps) {
            if (gap.waiver) {
                waived[{gap.check, *gap.waiver, judged.attempt.bench_id}].insert(judged.attempt.id);
            }
        }
    }
    std::vector<Waiver> waivers;
    for (const auto& [key, ids] : waived) {
        const auto& [check, ground, bench] = key;
        waivers.push_back({check, ground, db::find_waiver_approval(database, db::load_bench_record(database, bench)),
                           std::ssize(ids)});
    }
    return waivers;
}

std::string fingerprints_text(const std::vector<Fingerprint>& fingerprints) {
    std::vector<std::string> lines;
    lines.reserve(fingerprints.size());
    for (const Fingerprint& fingerprint : fingerprints) {
        lines.push_back(fmt::format("{} ({})", fingerprint.name, fingerprint.sha256.substr(0, 12)));
    }
    return joined(lines, "\n");
}

std::string calibration_text(const Provenance& provenance) {
    if (provenance.calibrations.empty()) {
        return "None recorded";
    }
    const std::int64_t without = provenance.uncalibrated_units;
    return fingerprints_text(provenance.calibrations) + (without > 0 ? "\nNone for " + counted(without, "unit") : "");
}

std::string approval_text(const Waiver& waiver) {
    const auto& approval = waiver.approval;
    return approval ? fmt::format("{}, {}: {}", approval->person, time_text(approval->recorded_at), approval->reason)
                    : "No approval recorded";
}

/// A report on one module has no use for a count of units.
void add_unit_counts(Table& table, const Provenance& provenance, const std::vector<std::int64_t>& counts) {
    if (provenance.units > 1) {
        table.columns.push_back({"Units", Align::right});
        for (std::size_t i = 0; i < counts.size(); ++i) {
            table.rows[i].push_back({count_text(counts[i])});
        }
    }
}

}  // namespace

Recipe stored_recipe(const db::Database& database, db::Id recipe) {
    const db::RecipeRecord record = db::load_recipe_record(database, recipe);
    return parse_recipe(record.text, fmt::format("{}: stored recipe {}", database.path().string(), record.name));
}

Provenance provenance_of(const db::Database& database, const Recipe& recipe, std::span<const JudgedAttempt> attempts) {
    Provenance provenance;
    provenance.units = std::ssize(attempts);
    std::set<db::Id> recipes;
    std::set<db::Id> benches;
    std::set<db::Id> calibrations;
    for (const auto& [attempt, result] : attempts) {
        recipes.insert(attempt.recipe_id);
        benches.insert(attempt.bench_id);
        if (attempt.calibration_id) {
            calibrations.insert(*attempt.calibration_id);
        } else {
            ++provenance.uncalibrated_units;
        }
        add_once(provenance.operators, attempt.person);
        add_once(provenance.program_versions, attempt.program_version);
        add_once(provenance.buses, name_of(attempt.bus));
        const auto& sentences = result.judgement.not_checked;
        for (const std::string& sentence : std::set(sentences.begin(), sentences.end())) {
            ++provenance.not_checked[sentence];
        }
    }
    for (const db::Id id : recipes) {
        const db::RecipeRecord record = db::load_recipe_record(database, id);
        provenance.recipes.push_back({record.name, db::digest_of(record.text)});
    }
    for (const db::Id id : benches) {
        const db::BenchRecord record = db::load_bench_record(database, id);
        provenance.benches.push_back({record.name, db::digest_of(record.text)});
    }
    for (const db::Id id : calibrations) {
        provenance.calibrations.push_back(
            {fmt::format("No. {}", id), db::digest_of(db::load_calibration(database, id))});
    }
    provenance.waivers = waivers_of(database, attempts);
    provenance.assumptions = recipe.assumptions;
    return provenance;
}

void add_reservations(std::vector<Block>& blocks, const Provenance& provenance) {
    std::vector<std::string> lines;
    if (!provenance.waivers.empty()) {
        std::vector<std::string> checks;
        for (const Waiver& waiver : provenance.waivers) {
            add_once(checks, waiver.check);
        }
        lines.push_back(fmt::format("Waived: {}. See “Not checked or waived”.", joined(checks)));
    }
    if (const auto count = std::ssize(provenance.not_checked); count > 0) {
        lines.push_back(fmt::format("{} {} not made{}. See “Not checked or waived”.", counted(count, "check"),
                                    count == 1 ? "was" : "were", provenance.units > 1 ? " on some or all units" : ""));
    }
    if (const auto count = std::ssize(provenance.assumptions); count > 0) {
        lines.push_back(
            fmt::format("The recipe assumes {} where the datasheet is silent or unclear. See “Assumed values”.",
                        counted(count, "value")));
    }
    if (!lines.empty()) {
        blocks.emplace_back(
            Notice{provenance.not_checked.empty() ? Tone::plain : Tone::caution, "Reservations", joined(lines, "\n")});
    }
}

void add_provenance(std::vector<Block>& blocks, const Provenance& provenance) {
    if (provenance.units == 0) {
        return;
    }
    blocks.emplace_back(Heading{"Not checked or waived"});
    if (provenance.not_checked.empty() && provenance.waivers.empty()) {
        blocks.emplace_back(Paragraph{"No check is recorded as left out or waived."});
    }
    if (!provenance.not_checked.empty()) {
        Table table{{{"Not checked"}}};
        std::vector<std::int64_t> counts;
        for (const auto& [sentence, units] : provenance.not_checked) {
            table.rows.push_back({{sentence}});
            counts.push_back(units);
        }
        add_unit_counts(table, provenance, counts);
        blocks.emplace_back(std::move(table));
    }
    if (!provenance.waivers.empty()) {
        Table table{{{"Waived"}, {"Ground"}, {"Approved by"}}};
        std::vector<std::int64_t> counts;
        for (const Waiver& waiver : provenance.waivers) {
            table.rows.push_back({{waiver.check}, {waiver.ground}, {approval_text(waiver)}});
            counts.push_back(waiver.units);
        }
        add_unit_counts(table, provenance, counts);
        blocks.emplace_back(std::move(table));
    }

    blocks.emplace_back(Heading{"Traceability"});
    blocks.emplace_back(Facts{{{"Recipe", {fingerprints_text(provenance.recipes)}},
                               {"Bench", {fingerprints_text(provenance.benches)}},
                               {"Calibration", {calibration_text(provenance)}},
                               {"Display bus", {joined(provenance.buses)}},
                               {"Operator", {or_dash(joined(provenance.operators))}},
                               {"Tested with", {"panelcheck " + joined(provenance.program_versions)}}}});
    blocks.emplace_back(
        Paragraph{"In brackets: the start of the SHA-256 of the exact text, which the database holds.", Tone::muted});
}

void add_assumptions(std::vector<Block>& blocks, const Provenance& provenance) {
    if (provenance.assumptions.empty()) {
        return;
    }
    Table table{{{"Recipe key"}, {"What is assumed, and why"}}};
    for (const Assumption& assumption : provenance.assumptions) {
        table.rows.push_back({{assumption.key}, {assumption.reason}});
    }
    blocks.emplace_back(Heading{"Assumed values"});
    blocks.emplace_back(std::move(table));
}

}  // namespace panelcheck::reports
