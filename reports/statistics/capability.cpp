#include "reports/statistics/capability.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

namespace panelcheck::reports {

Summary summary_of(std::span<const double> values) {
    Summary summary;
    if (values.empty()) {
        return summary;
    }
    // Welford's update keeps its digits where the spread is tiny beside the mean.
    double squares = 0;
    for (const double value : values) {
        const double step = value - summary.mean;
        summary.mean += step / static_cast<double>(++summary.count);
        squares += step * (value - summary.mean);
    }
    if (summary.count > 1) {
        summary.deviation = std::sqrt(squares / static_cast<double>(summary.count - 1));
    }
    const auto extremes = std::minmax_element(values.begin(), values.end());
    summary.least = *extremes.first;
    summary.greatest = *extremes.second;
    return summary;
}

double median_of(std::vector<double> values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return values.size() % 2 == 1 ? *middle : (*middle + *std::max_element(values.begin(), middle)) / 2;
}

Capability capability_of(const Summary& summary, std::optional<double> min, std::optional<double> max) {
    if (!min && !max) {
        return {.why_not = "no limit"};
    }
    if (summary.count < least_units_for_cpk) {
        return {.why_not = fmt::format("too few units ({} of the {} needed)", summary.count, least_units_for_cpk)};
    }
    const double deviation = summary.deviation.value_or(0);
    if (deviation == 0) {
        return {.why_not = "every reading is the same"};
    }
    constexpr double far = std::numeric_limits<double>::infinity();
    const double cpk = std::min(max.value_or(far) - summary.mean, summary.mean - min.value_or(-far)) / (3 * deviation);
    constexpr double z_95 = 1.6448536269514722;
    const auto n = static_cast<double>(summary.count);
    return {.cpk = cpk, .lower_bound = cpk - z_95 * std::sqrt(1 / (9 * n) + cpk * cpk / (2 * (n - 1)))};
}

Histogram histogram_of(std::span<const double> values) {
    const Summary summary = summary_of(values);
    const double range = summary.greatest - summary.least;
    if (range == 0) {
        const double width = summary.least == 0 ? 1 : std::abs(summary.least) / 500;
        return {summary.least - 4.5 * width, width, {0, 0, 0, 0, static_cast<int>(values.size()), 0, 0, 0, 0}};
    }
    const int bins = std::clamp(static_cast<int>(std::ceil(std::sqrt(summary.count))), 5, 30);
    Histogram histogram{summary.least, range / bins, std::vector<int>(bins)};
    for (const double value : values) {
        ++histogram.counts[std::min(bins - 1, static_cast<int>((value - summary.least) / range * bins))];
    }
    return histogram;
}

}  // namespace panelcheck::reports
