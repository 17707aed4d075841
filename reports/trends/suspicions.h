#pragma once

#include <map>

#include "db/reporting/trend_queries.h"
#include "reports/statistics/repeats.h"

namespace panelcheck::reports {

/// Findings that recur at one place, which points at the station rather than at the modules.
struct Suspicion {
    enum class Kind { row, column, camera_position };
    friend constexpr auto names_of(Kind) { return name_list("row", "column", "camera_position"); }

    Kind kind = Kind::row;
    std::string bench;
    std::string part;
    double x = 0;  // the row, the column, or pixels across the camera's frame
    double y = 0;  // pixels down it
    std::vector<std::string> serials;
    int longest_run = 0;
};

/// "Row 17 failed on 5 units..."
std::string describe(const Suspicion& suspicion);

/// Watches one part on one bench.
class RepeatWatch {
public:
    RepeatWatch(std::string bench, std::string part, const Geometry& geometry);

    /// Every unit, clean ones too, in the order of testing.
    void add(const std::string& serial, const std::vector<db::FindingPlace>& places);
    std::vector<Suspicion> suspicions() const;

private:
    std::string bench_;
    std::string part_;
    Geometry geometry_;
    std::int64_t unit_count_ = 0;
    std::map<std::int64_t, std::string> serials_;
    std::map<Suspicion::Kind, std::vector<Sighting>> sightings_;
};

}  // namespace panelcheck::reports
