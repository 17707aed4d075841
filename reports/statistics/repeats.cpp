#include "reports/statistics/repeats.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace panelcheck::reports {
namespace {

constexpr double false_alarm_chance = 0.01;

/// Sightings by square cells one radius wide, so that a sighting's neighbours are in the nine cells around it.
class Neighbourhoods {
public:
    Neighbourhoods(const std::vector<Sighting>& sightings, double radius) : radius_(radius) {
        for (const Sighting& sighting : sightings) {
            cells_[cell_of(sighting)].push_back(sighting);
        }
    }

    /// One sighting from each cell, the fullest cell's first. It is the nearest to the cell's mean.
    std::vector<Sighting> seeds() const {
        std::multimap<std::size_t, Sighting, std::greater<>> by_count;
        for (const auto& [cell, members] : cells_) {
            const Sighting mean = mean_of(members);
            const auto nearer = [&](const Sighting& a, const Sighting& b) { return apart(a, mean) < apart(b, mean); };
            by_count.emplace(members.size(), *std::min_element(members.begin(), members.end(), nearer));
        }
        std::vector<Sighting> seeds;
        seeds.reserve(by_count.size());
        for (const auto& [count, seed] : by_count) {
            seeds.push_back(seed);
        }
        return seeds;
    }

    std::vector<Sighting> around(const Sighting& centre) const {
        std::vector<Sighting> near;
        const Cell middle = cell_of(centre);
        for (std::int64_t i = 0; i < 9; ++i) {
            if (const auto cell = cells_.find({middle.first + i % 3 - 1, middle.second + i / 3 - 1});
                cell != cells_.end()) {
                std::copy_if(cell->second.begin(), cell->second.end(), std::back_inserter(near),
                             [&](const Sighting& other) { return apart(other, centre) <= radius_; });
            }
        }
        return near;
    }

    static double apart(const Sighting& a, const Sighting& b) { return std::hypot(a.x - b.x, a.y - b.y); }

    static Sighting mean_of(const std::vector<Sighting>& sightings) {
        Sighting sum;
        for (const Sighting& sighting : sightings) {
            sum.x += sighting.x;
            sum.y += sighting.y;
        }
        const auto count = static_cast<double>(sightings.size());
        return {0, sum.x / count, sum.y / count};
    }

private:
    using Cell = std::pair<std::int64_t, std::int64_t>;

    Cell cell_of(const Sighting& sighting) const {
        return {std::llround(sighting.x / radius_), std::llround(sighting.y / radius_)};
    }

    double radius_;
    std::map<Cell, std::vector<Sighting>> cells_;
};

Repeat repeat_of(const std::vector<Sighting>& sightings) {
    std::set<std::int64_t> units;
    for (const Sighting& sighting : sightings) {
        units.insert(sighting.unit);
    }
    const Sighting mean = Neighbourhoods::mean_of(sightings);
    Repeat repeat{mean.x, mean.y, {units.begin(), units.end()}};
    int run = 0;
    for (const std::int64_t unit : units) {
        run = units.contains(unit - 1) ? run + 1 : 1;
        repeat.longest_run = std::max(repeat.longest_run, run);
    }
    return repeat;
}

}  // namespace

double poisson_tail(std::int64_t count, double mean) {
    if (count <= 0 || mean <= 0) {
        return count <= 0 ? 1 : 0;
    }
    const auto chance_of = [&](std::int64_t events) {
        const auto k = static_cast<double>(events);
        return std::exp(k * std::log(mean) - mean - std::lgamma(k + 1));
    };
    // Summed away from the mean, where the terms only shrink.
    const bool above = static_cast<double>(count) > mean;
    double sum = 0;
    for (std::int64_t events = above ? count : count - 1; events >= 0; events += above ? 1 : -1) {
        const double term = chance_of(events);
        sum += term;
        if (term <= sum * 1e-16) {
            break;
        }
    }
    return above ? sum : 1 - sum;
}

std::vector<Repeat> repeats_among(const std::vector<Sighting>& sightings, double radius, double place_count) {
    if (sightings.empty()) {
        return {};
    }
    const auto total = static_cast<double>(sightings.size());
    const auto extremes = std::minmax_element(sightings.begin(), sightings.end(),
                                              [](const Sighting& a, const Sighting& b) { return a.unit < b.unit; });
    const auto units_spanned = static_cast<double>(extremes.second->unit - extremes.first->unit + 1);
    const Neighbourhoods neighbourhoods(sightings, radius);

    std::vector<Repeat> repeats;
    for (const Sighting& seed : neighbourhoods.seeds()) {
        const auto known = [&](const Repeat& found) {
            return std::hypot(found.x - seed.x, found.y - seed.y) <= radius;
        };
        if (std::any_of(repeats.begin(), repeats.end(), known)) {
            continue;
        }
        Repeat repeat = repeat_of(neighbourhoods.around(seed));
        // Any sighting could have begun a cluster or a run, so each chance counts once for each of them.
        const auto others = std::ssize(repeat.units) - 1;
        const double cluster_chance =
            total * poisson_tail(others, total / place_count) / static_cast<double>(others + 1);
        const double run_chance = total * std::pow(total / place_count / units_spanned, repeat.longest_run - 1);
        if ((std::ssize(repeat.units) >= least_units_for_repeat && cluster_chance < false_alarm_chance) ||
            (repeat.longest_run >= least_units_for_repeat && run_chance < false_alarm_chance)) {
            repeats.push_back(std::move(repeat));
        }
    }
    std::stable_sort(repeats.begin(), repeats.end(),
                     [](const Repeat& a, const Repeat& b) { return a.units.size() > b.units.size(); });
    return repeats;
}

}  // namespace panelcheck::reports
