#include "reports/statistics/pareto.h"

#include <algorithm>

namespace panelcheck::reports {

std::vector<ParetoBar> pareto_of(const std::map<std::string, std::int64_t>& counts) {
    std::vector<ParetoBar> bars;
    std::int64_t total = 0;
    for (const auto& [subject, count] : counts) {
        if (count > 0) {
            bars.push_back({subject, count});
            total += count;
        }
    }
    std::stable_sort(bars.begin(), bars.end(), [](const auto& a, const auto& b) { return a.count > b.count; });
    std::int64_t so_far = 0;
    for (ParetoBar& bar : bars) {
        so_far += bar.count;
        bar.cumulative_share = static_cast<double>(so_far) / static_cast<double>(total);
    }
    return bars;
}

}  // namespace panelcheck::reports
