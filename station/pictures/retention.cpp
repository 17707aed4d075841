#include "station/pictures/retention.h"

#include <fmt/core.h>

#include "db/captures.h"
#include "db/lot_records.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

constexpr const char* frames_setting = "retention.frames";
constexpr const char* days_setting = "retention.days";

bool may_go(const db::Database& database, db::Id id, const std::string& expiry) {
    const db::AttemptSummary attempt = db::load_attempt(database, id);
    // Nobody decides the review of a study's reading.
    return attempt.started_at < expiry && (!attempt.awaits_review() || attempt.purpose == db::Purpose::study) &&
           (!attempt.lot_id || db::load_lot_summary(database, *attempt.lot_id).disposition != db::Disposition::open);
}

/// Of an attempt with no frames on record. One that is still running has none yet either, and a folder that bears the
/// number of one with a verdict is from before the database was restored.
bool left_folder_behind(const db::Database& database, db::Id id, std::chrono::system_clock::time_point now) {
    const db::AttemptSummary attempt = db::load_attempt(database, id);
    return attempt.verdict == Verdict::error && attempt.started_at < db::timestamp(now - std::chrono::days(1));
}

}  // namespace

bool Retention::keeps(Verdict verdict) const {
    return verdict == Verdict::review || frames == KeptFrames::all ||
           (frames == KeptFrames::failed && verdict == Verdict::fail);
}

Retention retention_of(const db::Database& database) {
    Retention retention;
    retention.frames =
        parse_name<KeptFrames>(db::find_setting(database, frames_setting).value_or("")).value_or(retention.frames);
    if (const auto days = db::find_setting(database, days_setting)) {
        retention.days = std::stoi(*days);
    }
    return retention;
}

void set_retention(db::Database& database, const Person& person, const Retention& retention) {
    if (retention.days < 0 || retention.days > max_retention_days) {
        throw InputError(fmt::format("frames are kept for 1 to {} days, or for ever with 0", max_retention_days));
    }
    db::Transaction transaction(database);
    require_engineer(database, person, "changing the retention");
    db::add_setting(database, frames_setting, std::string(name_of(retention.frames)), person.name());
    db::add_setting(database, days_setting, std::to_string(retention.days), person.name());
    transaction.commit();
}

int prune_frames(db::Database& database, std::chrono::system_clock::time_point now) {
    const int days = retention_of(database).days;
    const std::string expiry = db::timestamp(now - std::chrono::days(days));
    int removed = 0;
    for (const db::Id id : db::attempts_with_folders(database)) {
        const auto capture = db::find_capture(database, id);
        if (!capture && !left_folder_behind(database, id, now)) {
            continue;
        }
        if (capture && !capture->removed) {
            if (days == 0 || !may_go(database, id, expiry)) {
                continue;
            }
            // The record comes first: files that outlive it go next time, whereas lost files would be a fault.
            db::add_capture_removal(database, id, fmt::format("past the retention of {} days", days));
        }
        std::error_code failure;
        std::filesystem::remove_all(db::capture_folder(database, id), failure);
        removed += failure ? 0 : 1;
    }
    return removed;
}

}  // namespace panelcheck::station
