#pragma once

#include "recipes/criteria/judgement.h"
#include "station/people/people.h"

namespace panelcheck::station {

/// Whose full frames are written. `failed` takes in those that need review.
enum class KeptFrames { failed, all, none };
constexpr auto names_of(KeptFrames) {
    return name_list("failed", "all", "none");
}

constexpr int max_retention_days = 36500;

/// For full frames. Overviews and crops are part of the record, and stay.
struct Retention {
    KeptFrames frames = KeptFrames::failed;
    int days = 0;  // 0: for ever

    /// A person cannot decide a review without the frames, so those are written whatever the setting.
    bool keeps(Verdict verdict) const;
};

Retention retention_of(const db::Database& database);
void set_retention(db::Database& database, const Person& person, const Retention& retention);

/// Removes the frames that are past their time, but for those of an open lot or review, and records that it did.
/// Also removes what interrupted tests left behind. Returns how many captures went.
int prune_frames(db::Database& database, std::chrono::system_clock::time_point now = std::chrono::system_clock::now());

}  // namespace panelcheck::station
