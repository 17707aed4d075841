#include "reports/reliability/study_report.h"

#include <algorithm>

#include <fmt/core.h>

#include "reports/document/wording.h"
#include "reports/formats/formats.h"
#include "reports/reliability/study_charts.h"
#include "reports/sections/grounds.h"
#include "reports/sections/record_json.h"
#include "reports/sections/shared_blocks.h"

namespace panelcheck::reports {
namespace {

Cell standing_cell(Standing standing) {
    constexpr Tone tones[] = {Tone::good, Tone::caution, Tone::caution, Tone::bad};
    return {label_of(name_of(standing)), tones[static_cast<std::size_t>(standing)]};
}

std::string share_or_dash(std::optional<double> share) {
    return share ? fmt::format("{:.1f}\u00a0%", 100 * *share) : no_value;
}

std::string lines_of(std::vector<std::string> lines) {
    constexpr std::size_t most_lines = 6;
    if (const std::size_t count = lines.size(); count > most_lines) {
        lines.resize(most_lines);
        lines.back() = fmt::format("and {} more", count - most_lines + 1);
    }
    return or_dash(joined(lines, "\n"));
}

Banner banner_of(const Study& study) {
    constexpr const char* words[] = {"PASS", "REVIEW", "OPEN", "FAIL"};
    const Standing standing = study.assessment.standing;
    std::vector<std::string> grounds = study.assessment.grounds;
    const auto ruled = std::count_if(study.units.begin(), study.units.end(),
                                     [](const UnitHistory& unit) { return !unit.rulings.empty(); });
    if (ruled > 0) {
        grounds.push_back(fmt::format("An engineer ruled on {}.", counted(ruled, "unit")));
    }
    return {standing_cell(standing).tone, words[static_cast<std::size_t>(standing)], joined(grounds, " ")};
}

Facts identity_of(const Study& study) {
    const Stress& stress = study.stress;
    return {{{"Part", {study.recipe.part}},
             {"Maker", {study.recipe.maker}},
             {"Stress", {stress.id}},
             {"Condition", {stress.condition}},
             {"Meanwhile", {stress.operating ? "All pixels on and off in turn" : "Without power"}},
             {"Units asked for", {stress.units ? count_text(*stress.units) : "Not stated"}},
             {"Specification", {study.recipe.datasheet}},
             {"Started", {time_text(study.summary.started_at)}}}};
}

void add_units(std::vector<Block>& blocks, const Study& study) {
    Table table{{{"Serial"},
                 {"Verdict"},
                 {"Judged at", Align::right},
                 {"Stressed for", Align::right},
                 {"Driven here for", Align::right},
                 {"Grounds"}}};
    for (std::size_t i = 0; i < study.units.size(); ++i) {
        const UnitHistory& unit = study.units[i];
        const UnitAssessment& assessed = study.assessment.units[i];
        table.rows.push_back(
            {{unit.serial},
             assessed.left_out ? Cell{"Left out", Tone::muted} : standing_cell(assessed.standing),
             {assessed.judged_at_hours > 0 ? hours_text(assessed.judged_at_hours.value_or(0)) : no_value},
             {unit.hours() > 0 ? hours_text(unit.hours()) : no_value},
             {study.stress.operating ? hours_text(unit.logged_hours()) : no_value},
             {lines_of(assessed.grounds)}});
    }
    blocks.emplace_back(Heading{"Units"});
    blocks.emplace_back(
        Paragraph{demands_text(study.recipe.reliability) +
                  (study.stress.ignore_polarizer ? " The sheet excuses what this stress does to the polarizer." : "")});
    blocks.emplace_back(std::move(table));
    blocks.emplace_back(Paragraph{
        "The station does not see the chamber. The condition, the recovery time and any hours for which it did "
        "not drive a unit are as the operator stated them.",
        Tone::muted});
}

void add_lifetime(std::vector<Block>& blocks, const Study& study) {
    const std::optional<LifetimeEstimate>& estimate = study.assessment.lifetime;
    blocks.emplace_back(Heading{"Time to half luminance"});
    blocks.emplace_back(Facts{{{"This study", {estimate ? half_life_text(estimate->half_life) : "not known"}},
                               {"Datasheet", {stated_lifetime_text(study.recipe.reliability)}}}});
    blocks.emplace_back(Paragraph{joined(study.assessment.lifetime_notes, " ")});
    if (std::vector<Figure> figures = luminance_figures(study); !figures.empty()) {
        blocks.emplace_back(Figures{std::move(figures)});
    }
    Table table{{{"Serial"}, {"Time to half luminance"}, {"Stretch", Align::right}}};
    for (std::size_t i = 0; i < study.units.size(); ++i) {
        if (const std::optional<Decay>& decay = study.assessment.units[i].decay) {
            table.rows.push_back(
                {{study.units[i].serial}, {half_life_text(decay->half_life)}, {fmt::format("{:.2f}", decay->stretch)}});
        }
    }
    if (estimate) {
        blocks.emplace_back(std::move(table));
        blocks.emplace_back(Paragraph{
            "Each unit's readings are fitted with a stretched exponential. The study's figure is these units' "
            "geometric mean, and is no part of the verdict.",
            Tone::muted});
    }
}

void add_readings(std::vector<Block>& blocks, const Study& study) {
    Table table{{{"Serial"},
                 {"After", Align::right},
                 {"Recovery", Align::right},
                 {"cd/m²", Align::right},
                 {"Luminance", Align::right},
                 {"Current", Align::right},
                 {"Result"},
                 {"Remarks"}}};
    for (std::size_t unit = 0; unit < study.units.size(); ++unit) {
        for (std::size_t index = 0; index < study.units[unit].readings.size(); ++index) {
            const StudyReading& reading = study.units[unit].readings[index];
            const Occasion& occasion = reading.occasion;
            const ReadingLine line = reading_line(study, unit, index);
            Cell result = line.standing         ? standing_cell(*line.standing)
                          : reading.completed() ? Cell{"First"}
                                                : Cell{"Error"};
            if (!study.assessment.units[unit].readings[index].counts) {
                result.tone = Tone::muted;
            }
            const bool before = occasion.stage == Stage::before;
            table.rows.push_back({{study.units[unit].serial},
                                  {before               ? no_value
                                   : occasion.hours > 0 ? hours_text(occasion.hours)
                                                        : "the stress"},
                                  {occasion.recovered_hours > 0 ? hours_text(occasion.recovered_hours) : no_value},
                                  {line.luminance ? number_text(*line.luminance) : no_value},
                                  {share_or_dash(line.luminance_share)},
                                  {share_or_dash(line.current ? std::optional(line.current->share) : std::nullopt)},
                                  result,
                                  {lines_of(line.remarks)}});
        }
    }
    if (!table.rows.empty()) {
        blocks.emplace_back(Heading{"Readings"});
        blocks.emplace_back(std::move(table));
        blocks.emplace_back(
            Paragraph{"Shares are of the unit's first reading. A result in grey does not count towards the verdict.",
                      Tone::muted});
    }
}

void add_broken_burn_ins(std::vector<Block>& blocks, const Study& study) {
    Table table{{{"Serial"}, {"At", Align::right}, {"When"}, {"Why"}}};
    for (const UnitHistory& unit : study.units) {
        for (const BurnIn& burn_in : unit.burn_ins) {
            if (burn_in.outcome != BurnInOutcome::done) {
                table.rows.push_back(
                    {{unit.serial},
                     {hours_text(burn_in.to_hours())},
                     {time_text(burn_in.last_seen_at)},
                     {burn_in.outcome == BurnInOutcome::interrupted ? "it was cut off, or is still running"
                                                                    : burn_in.cause}});
            }
        }
    }
    if (!table.rows.empty()) {
        blocks.emplace_back(Heading{"Breaks in the burn-in"});
        blocks.emplace_back(std::move(table));
    }
}

/// Of every reading that has a verdict, since any of them may rest on another bench or calibration.
Provenance study_provenance(const db::Database& database, const Study& study) {
    std::vector<db::Id> attempts;
    for (std::size_t unit = 0; unit < study.units.size(); ++unit) {
        for (const StudyReading& reading : study.units[unit].readings) {
            if (reading.completed() && !study.assessment.units[unit].left_out) {
                attempts.push_back(reading.attempt);
            }
        }
    }
    Provenance provenance = provenance_of(database, attempts);
    // Its counts would be of readings, and are headed "Units".
    provenance.units = std::min<std::int64_t>(provenance.units, 1);
    return provenance;
}

}  // namespace

Document study_report(const db::Database& database, const std::string& name) {
    const Study study = load_study(database, name);
    const Provenance provenance = study_provenance(database, study);
    Document document = new_document("Reliability study report", "Study " + name, study.summary.is_virtual);
    std::vector<Block>& blocks = document.blocks;
    blocks.emplace_back(banner_of(study));
    blocks.emplace_back(identity_of(study));
    add_reservations(blocks, provenance);
    add_units(blocks, study);
    add_lifetime(blocks, study);
    if (std::vector<Figure> figures = current_figures(study); !figures.empty()) {
        blocks.emplace_back(Heading{"Current"});
        blocks.emplace_back(Figures{std::move(figures)});
    }
    add_broken_burn_ins(blocks, study);
    add_readings(blocks, study);
    add_provenance(blocks, provenance);
    add_assumptions(blocks, provenance);
    document.sheet = study_sheet(study);
    Json fields = study_json(study, true);
    fields.update(provenance_json(provenance));
    set_json(document, "study", fields);
    return document;
}

}  // namespace panelcheck::reports
