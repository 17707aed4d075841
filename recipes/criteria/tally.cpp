#include "recipes/criteria/tally.h"

#include <algorithm>

#include <fmt/core.h>

#include "recipes/criteria/bounds.h"
#include "recipes/criteria/wording.h"

namespace panelcheck {
namespace {

/// One effect of one finding. A finding may stand several times in a row, and is counted once by each rule.
struct Choice {
    std::size_t finding = 0;
    const Effect* effect = nullptr;
};

void add_once(std::vector<std::size_t>& findings, std::size_t finding) {
    if (findings.empty() || findings.back() != finding) {
        findings.push_back(finding);
    }
}

class Counter {
public:
    Counter(const std::vector<Finding>& findings, const Criteria& criteria)
        : findings_(findings), criteria_(criteria) {}

    std::vector<Violation> violations_of(const std::vector<Choice>& choices) const {
        std::vector<Violation> violations;
        std::vector<std::pair<const Allowance*, std::vector<std::size_t>>> used;
        std::vector<std::size_t> crowding;
        for (const Choice& choice : choices) {
            if (const std::optional<Violation>& own = choice.effect->violation) {
                violations.push_back(*own);
                violations.back().findings = {choice.finding};
            }
            for (const Allowance& allowance : choice.effect->uses) {
                auto entry = std::find_if(used.begin(), used.end(),
                                          [&](const auto& it) { return it.first->rule == allowance.rule; });
                if (entry == used.end()) {
                    entry = used.insert(used.end(), {&allowance, {}});
                }
                add_once(entry->second, choice.finding);
            }
            if (choice.effect->crowds) {
                add_once(crowding, choice.finding);
            }
        }
        for (const auto& [allowance, users] : used) {
            if (std::ssize(users) > allowance->allowed) {
                violations.push_back(
                    {*allowance->clause, allowance->subject,
                     fmt::format("{} {}: the limit is {}", users.size(), allowance->description, allowance->allowed),
                     users.size(), allowance->allowed, "", users});
            }
        }
        if (criteria_.density) {
            add_crowding(*criteria_.density, crowding, violations);
        }
        return violations;
    }

    /// Violations only grow as findings are added, so a search that has met one can turn back.
    bool can_pass(std::vector<Choice>& chosen, const std::vector<std::vector<Choice>>& open, std::size_t next) {
        if (!violations_of(chosen).empty()) {
            return false;
        }
        // Beyond any real recipe's needs. Giving up means "it might", which sends the module to a person.
        constexpr int max_steps = 20000;
        constexpr std::size_t max_depth = 500;
        if (next == open.size() || next == max_depth || ++steps_ > max_steps) {
            return true;
        }
        for (const Choice& choice : open[next]) {
            chosen.push_back(choice);
            if (can_pass(chosen, open, next + 1)) {
                return true;
            }
            chosen.pop_back();
        }
        return false;
    }

private:
    /// One violation, for the first crowd: the module has failed the clause, however many more there are.
    void add_crowding(const DensityRule& rule, const std::vector<std::size_t>& candidates,
                      std::vector<Violation>& violations) const {
        for (const std::size_t centre : candidates) {
            std::vector<std::size_t> crowd;
            const std::optional<Point>& from = findings_[centre].position;
            for (const std::size_t other : candidates) {
                const std::optional<Point>& to = findings_[other].position;
                if (from && to && at_most(distance(*from, *to), rule.within)) {
                    crowd.push_back(other);
                }
            }
            if (std::ssize(crowd) - 1 > rule.neighbours_allowed) {
                violations.push_back(
                    {rule.clause, "density",
                     fmt::format("{} has {} others within {} mm: the limit is {}", describe(findings_[centre]),
                                 crowd.size() - 1, figure(rule.within.value), rule.neighbours_allowed),
                     crowd.size() - 1, rule.neighbours_allowed, "", crowd});
                return;
            }
        }
    }

    const std::vector<Finding>& findings_;
    const Criteria& criteria_;
    int steps_ = 0;
};

}  // namespace

Tally tally(const std::vector<Finding>& findings, const std::vector<std::vector<Effect>>& effects,
            const Criteria& criteria) {
    std::vector<Choice> measured;
    std::vector<Choice> all;
    std::vector<Choice> settled;
    std::vector<std::vector<Choice>> open;
    for (std::size_t finding = 0; finding < effects.size(); ++finding) {
        std::vector<Choice> choices;
        for (const Effect& effect : effects[finding]) {
            choices.push_back({finding, &effect});
        }
        if (choices.empty()) {
            continue;
        }
        measured.push_back(choices.front());
        all.insert(all.end(), choices.begin(), choices.end());
        if (choices.size() == 1) {
            settled.push_back(choices.front());
        } else if (std::all_of(choices.begin(), choices.end(), [](const Choice& it) { return it.effect->counts(); })) {
            open.push_back(std::move(choices));
        }
    }
    Counter counter(findings, criteria);
    return {counter.violations_of(measured), counter.violations_of(all), counter.can_pass(settled, open, 0)};
}

}  // namespace panelcheck
