#pragma once

#include <cstdint>
#include <vector>

namespace panelcheck::reports {

/// Something seen at a place: a row or column number in `x`, or a place in the camera's frame.
struct Sighting {
    std::int64_t unit = 0;  // its number in the order of testing on one bench; neighbours differ by one
    double x = 0;
    double y = 0;
};

struct Repeat {
    double x = 0;
    double y = 0;
    std::vector<std::int64_t> units;  // rising
    int longest_run = 0;              // of units tested one after another
};

constexpr int least_units_for_repeat = 3;

/// The places where more units have a sighting than chance explains, were sightings spread evenly over `place_count`
/// places; the most units first. Sightings within `radius` of one another are at one place.
std::vector<Repeat> repeats_among(const std::vector<Sighting>& sightings, double radius, double place_count);

/// The chance of `count` or more events where `mean` are expected.
double poisson_tail(std::int64_t count, double mean);

}  // namespace panelcheck::reports
