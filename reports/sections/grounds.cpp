#include "reports/sections/grounds.h"

#include <fmt/core.h>

#include "reports/document/wording.h"

namespace panelcheck::reports {

Cell verdict_cell(Verdict verdict) {
    constexpr Tone tones[] = {Tone::good, Tone::bad, Tone::caution, Tone::caution};
    return {label_of(name_of(verdict)), tones[static_cast<std::size_t>(verdict)]};
}

Cell disposition_cell(db::Disposition disposition) {
    constexpr Tone tones[] = {Tone::caution, Tone::good, Tone::bad};
    return {label_of(name_of(disposition)), tones[static_cast<std::size_t>(disposition)]};
}

std::set<std::string> failure_subjects(const Judgement& judgement) {
    std::set<std::string> subjects;
    for (const Violation& violation : judgement.violations.empty() ? judgement.doubts : judgement.violations) {
        subjects.insert(violation.subject);
    }
    if (subjects.empty()) {
        subjects.insert("failed_at_review");
    }
    return subjects;
}

std::string decision_text(const db::Decision& decision) {
    return fmt::format("{} {} by {}, {}: {}",
                       decision.kind == db::DecisionKind::review ? "Reviewed as" : "Overridden to",
                       name_of(decision.verdict), decision.person, time_text(decision.recorded_at), decision.reason);
}

std::string grounds_text(const db::AttemptSummary& attempt, const Judgement& judgement, std::string_view between) {
    constexpr std::size_t most_lines = 4;
    std::vector<std::string> lines;
    for (const Violation& violation : judgement.violations) {
        lines.push_back(fmt::format("Clause {}: {}", violation.clause.number, violation.message));
    }
    for (const Violation& doubt : judgement.doubts) {
        lines.push_back(fmt::format("Clause {}, in doubt: {}", doubt.clause.number, doubt.message));
    }
    if (lines.empty() && attempt.verdict == Verdict::review) {
        lines.push_back("Not checked: " + joined(judgement.not_checked, "; "));
    }
    if (lines.size() > most_lines) {
        const std::size_t more = lines.size() - most_lines + 1;
        lines.resize(most_lines);
        lines.back() = fmt::format("and {} more", more);
    }
    if (attempt.verdict == Verdict::error) {
        lines.push_back(attempt.finished_at ? "Station error: " + attempt.error : label_of(attempt.error));
    }
    for (const db::Decision& decision : attempt.decisions) {
        lines.push_back(decision_text(decision));
    }
    return joined(lines, between);
}

std::string or_dash(const std::string& text) {
    return text.empty() ? no_value : text;
}

std::string or_dash(std::optional<double> limit) {
    return limit ? exact_text(*limit) : no_value;
}

}  // namespace panelcheck::reports
