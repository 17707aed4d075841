#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace panelcheck::reports {

struct ParetoBar {
    std::string subject;
    std::int64_t count = 0;
    double cumulative_share = 0;  // 0 to 1, with the bars before it
};

/// The commonest first; equals in the order of their names.
std::vector<ParetoBar> pareto_of(const std::map<std::string, std::int64_t>& counts);

}  // namespace panelcheck::reports
