#pragma once

#include <cstdint>
#include <optional>

#include "recipes/criteria/judgement.h"

namespace panelcheck::reports {

/// Of the units that have a verdict of pass or fail. A station error or an undecided review is neither.
struct Yield {
    std::int64_t units = 0;
    std::int64_t passed_first = 0;
    std::int64_t passed_finally = 0;

    /// Shares of 0 to 1; nothing without units.
    std::optional<double> first_pass() const { return share(passed_first); }
    std::optional<double> final() const { return share(passed_finally); }

    void add(Verdict first, Verdict standing) {
        if (standing == Verdict::pass || standing == Verdict::fail) {
            ++units;
            passed_first += first == Verdict::pass ? 1 : 0;
            passed_finally += standing == Verdict::pass ? 1 : 0;
        }
    }

private:
    std::optional<double> share(std::int64_t passed) const {
        return units == 0 ? std::nullopt : std::optional(static_cast<double>(passed) / static_cast<double>(units));
    }
};

}  // namespace panelcheck::reports
