#include "station/cli/study_text.h"

#include <fmt/core.h>

#include "recipes/criteria/wording.h"
#include "reports/document/wording.h"
#include "station/cli/table_text.h"

namespace panelcheck::cli {
namespace {

std::string share_text(double share) {
    return fmt::format("{:.1f} %", 100 * share);
}

TextRow unit_row(const reports::Study& study, std::size_t unit) {
    const UnitHistory& history = study.units[unit];
    const UnitAssessment& assessed = study.assessment.units[unit];
    TextRow row = {history.serial,
                   std::string(reports::standing_name(assessed)),
                   hours_text(history.hours()),
                   "-",
                   "-",
                   assessed.decay ? rough_hours_text(assessed.decay->half_life.hours) : "-"};
    for (std::size_t reading = 0; reading < history.readings.size(); ++reading) {
        if (const reports::ReadingLine line = reports::reading_line(study, unit, reading); line.standing) {
            row[3] = line.luminance_share ? share_text(*line.luminance_share) : "-";
            row[4] = line.current ? share_text(line.current->share) : "-";
        }
    }
    return row;
}

}  // namespace

std::string stresses_text(const Recipe& recipe) {
    if (recipe.reliability.stresses.empty()) {
        return fmt::format("The recipe {} lists no stress.\n", recipe.name);
    }
    std::vector<TextRow> rows = {{"Stress", "Units", "Powered", "Polarizer", "Condition"}};
    for (const Stress& stress : recipe.reliability.stresses) {
        rows.push_back({stress.id, stress.units ? std::to_string(*stress.units) : "-", stress.operating ? "yes" : "no",
                        stress.ignore_polarizer ? "excused" : "counts", stress.condition});
    }
    return fmt::format("{}\n{}\nLifetime: {}\n", table_text(rows), reports::demands_text(recipe.reliability),
                       reports::stated_lifetime_text(recipe.reliability));
}

std::string study_text(const reports::Study& study) {
    const StudyAssessment& assessment = study.assessment;
    std::vector<TextRow> rows = {{"Serial", "Verdict", "Stressed", "Last luminance", "Last current", "Half life"}};
    std::string grounds;
    for (std::size_t unit = 0; unit < study.units.size(); ++unit) {
        rows.push_back(unit_row(study, unit));
        for (const std::string& ground : assessment.units[unit].grounds) {
            grounds += fmt::format("{}: {}\n", study.units[unit].serial, ground);
        }
    }
    std::string text = fmt::format("Study {}{}: {}. {}\n{}, {}: {}\n\n{}{}{}\n", study.summary.name,
                                   study.summary.is_virtual ? " (virtual bench)" : "", name_of(assessment.standing),
                                   reports::joined(assessment.grounds, " "), study.recipe.part, study.stress.id,
                                   study.stress.condition, table_text(rows), grounds.empty() ? "" : "\n", grounds);
    text += fmt::format("Time to half luminance: {}\nDatasheet: {}\n",
                        assessment.lifetime ? reports::half_life_text(assessment.lifetime->half_life) : "not known",
                        reports::stated_lifetime_text(study.recipe.reliability));
    return text + reports::joined(assessment.lifetime_notes, "\n") + "\n";
}

std::string last_reading_text(const reports::Study& study, std::size_t unit) {
    const UnitHistory& history = study.units[unit];
    const reports::ReadingLine line = reports::reading_line(study, unit, history.readings.size() - 1);
    std::vector<std::string> parts;
    if (line.standing) {
        parts.emplace_back(name_of(*line.standing));
    }
    if (line.luminance) {
        parts.push_back(figure(*line.luminance, "cd/m²") +
                        (line.luminance_share ? " (" + share_text(*line.luminance_share) + ")" : ""));
    }
    if (!line.remarks.empty()) {
        parts.push_back(line.remarks.front());
    }
    return fmt::format("{} {}: {}\n", history.serial, occasion_text(history.readings.back().occasion),
                       parts.empty() ? "recorded" : reports::joined(parts));
}

}  // namespace panelcheck::cli
