#include "station/sequence/dust.h"

#include <algorithm>

#include "recipes/criteria/judge.h"

namespace panelcheck::station {
namespace {

/// A fibre looks like a scratch, and a dried drop like a bubble.
bool may_wipe_off(const Finding& finding) {
    return finding.kind == FindingKind::surface_spot || finding.kind == FindingKind::scratch ||
           finding.kind == FindingKind::bubble;
}

Millimetres reach_of(const Finding& mark) {
    return mark.diameter.value_or(mark.length.value_or(Size{})).value / 2;
}

}  // namespace

std::vector<Finding> marks_to_wipe(const Evidence& evidence, const Recipe& recipe) {
    Evidence wiped = evidence;
    if (std::erase_if(wiped.findings, may_wipe_off) == 0) {
        return {};
    }
    Judgement judgement = judge_module(evidence, recipe);
    if (judgement.verdict != Verdict::fail || judge_module(wiped, recipe).verdict == Verdict::fail) {
        return {};
    }
    std::erase_if(judgement.findings, [](const Finding& it) { return it.ignored || !may_wipe_off(it); });
    return judgement.findings;
}

std::vector<Finding> wiped_away(const std::vector<Finding>& before, const std::vector<Finding>& after) {
    constexpr Millimetres placing(0.05);
    std::vector<Finding> dust;
    for (const Finding& mark : before) {
        const auto is_still_there = [&](const Finding& now) {
            return now.kind == mark.kind && distance(now.position.value_or(Point{}), mark.position.value_or(Point{})) <
                                                std::min(reach_of(now), reach_of(mark)) + placing;
        };
        if (may_wipe_off(mark) && std::ranges::none_of(after, is_still_there)) {
            dust.emplace_back(mark).kind = FindingKind::dust;
        }
    }
    return dust;
}

}  // namespace panelcheck::station
