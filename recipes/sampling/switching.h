#pragma once

#include <optional>
#include <string>

#include "recipes/sampling/plan.h"

namespace panelcheck {

/// What bears on switching: the result of a lot on its first submission, or a person's recorded word.
enum class SwitchingEvent {
    lot_accepted,
    lot_accepted_in_gap,
    lot_rejected,
    reduced_approved,
    normal_restored,
    correction_recorded,
    discontinued
};
constexpr auto names_of(SwitchingEvent) {
    return name_list("lot_accepted", "lot_accepted_in_gap", "lot_rejected", "reduced_approved", "normal_restored",
                     "correction_recorded", "discontinued");
}

SwitchingEvent event_of(SampleResult result);

/// For one class of defect, part and supplier. It follows from the events so far, starting from this default.
struct SwitchingState {
    Severity severity = Severity::normal;
    bool discontinued = false;
    int accepted_in_a_row = 0;         // in this spell of the severity
    int rejections = 0;                // likewise
    bool correction_recorded = false;  // since this spell's last rejection

    bool operator==(const SwitchingState&) const = default;
};

struct SwitchingStep {
    SwitchingState state;
    std::optional<std::string> reason;  // when the severity changed, or inspection stopped or resumed
};

/// Throws InputError, saying why, for an event that the rules do not allow in this state.
SwitchingStep after_event(const SwitchingState& state, SwitchingEvent event, Standard standard);

bool may_approve_reduced(const SwitchingState& state);

}  // namespace panelcheck
