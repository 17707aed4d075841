#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace panelcheck::reports {

struct Summary {
    std::size_t count = 0;
    double mean = 0;
    std::optional<double> deviation;  // the sample's standard deviation, over n - 1; nothing for one value
    double least = 0;
    double greatest = 0;
};

Summary summary_of(std::span<const double> values);

/// Of one value or more.
double median_of(std::vector<double> values);

/// With 30 units a Cpk is still uncertain by a quarter of itself.
constexpr std::size_t least_units_for_cpk = 30;

struct Capability {
    std::optional<double> cpk;
    std::optional<double> lower_bound;  // that the true Cpk exceeds with 95 % confidence, by Bissell's approximation
    std::string why_not;                // when there is no Cpk
};

/// The distance from the mean to the nearer limit, in units of three standard deviations.
Capability capability_of(const Summary& summary, std::optional<double> min, std::optional<double> max);

struct Histogram {
    double first_edge = 0;
    double bin_width = 1;
    std::vector<int> counts;  // a bin holds its lower edge; the last holds its upper edge too
};

/// Over the range of one value or more, in about the square root of their number of bins.
/// Equal values fill one narrow bin among empty ones.
Histogram histogram_of(std::span<const double> values);

}  // namespace panelcheck::reports
