#pragma once

#include "station/lots/lot_run.h"

namespace panelcheck::console {

/// A lot as it stood at one moment, for the run screen to draw.
struct LotView {
    db::LotSummary summary;
    std::shared_ptr<const Recipe> recipe;
    std::vector<db::ClassCount> counts;
    std::optional<db::Draw> next;
    std::vector<ChecklistItem> room_checks_due;
    std::size_t open_reviews = 0;
    std::vector<db::UnitRecord> latest_units;  // the newest first
};

LotView view_of(const station::LotRun& run, const db::Database& database, std::shared_ptr<const Recipe> recipe);

/// Oldest first, from the virtual bench or from real ones: training must not decide a real unit.
std::vector<db::AttemptSummary> reviews_on(const db::Database& database, bool is_virtual);

}  // namespace panelcheck::console
