#pragma once

#include "db/database.h"
#include "station/console/options.h"
#include "station/sequence/test_station.h"

namespace panelcheck::console {

/// What one worker holds: its own connection to the database, and the bench once it has asked for that.
class Workplace {
public:
    explicit Workplace(Options options);

    db::Database& database() { return database_; }
    const Options& options() const { return options_; }

    /// Opened on first use, and again for another recipe or after release().
    station::TestStation& station(const Recipe& recipe);
    /// The bench without a station, which would refuse to open while its calibration has expired.
    std::unique_ptr<fixtures::Bench> bare_bench(const Recipe& recipe);
    /// Closes the devices, so that a cable that was put back is found again.
    void release() { station_.reset(); }

private:
    Options options_;
    db::Database database_;
    std::unique_ptr<station::TestStation> station_;
};

}  // namespace panelcheck::console
