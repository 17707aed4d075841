#include "recipes/reliability/history.h"

#include <algorithm>

namespace panelcheck {

const StudyReading* UnitHistory::first_reading() const {
    const auto found = std::find_if(readings.rbegin(), readings.rend(), [](const StudyReading& reading) {
        return reading.occasion.stage == Stage::before && reading.completed();
    });
    return found == readings.rend() ? nullptr : &*found;
}

double UnitHistory::hours() const {
    double most = 0;
    for (const StudyReading& reading : readings) {
        most = std::max(most, reading.completed() ? reading.occasion.hours : 0);
    }
    for (const BurnIn& burn_in : burn_ins) {
        most = std::max(most, burn_in.to_hours());
    }
    return most;
}

double UnitHistory::logged_hours() const {
    double sum = 0;
    for (const BurnIn& burn_in : burn_ins) {
        sum += burn_in.to_hours() - burn_in.from_hours;
    }
    return sum;
}

}  // namespace panelcheck
