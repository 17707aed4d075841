#include "station/pictures/retention.h"

#include <catch2/catch.hpp>

#include "db/captures.h"
#include "db/digest.h"
#include "db/recording.h"
#include "db/upkeep.h"
#include "files/whole_file.h"
#include "tests/station/lots/ledger.h"

namespace panelcheck::station {
namespace {

using testing::Outcome;

struct Frames : testing::Ledger {
    db::Id with_folder(db::Id attempt) const {
        std::filesystem::create_directories(db::capture_folder(database, attempt));
        write_whole_file(db::capture_folder(database, attempt) / "all_on.png", "frame");
        return attempt;
    }
    db::Id with_frames(db::Id attempt) {
        database.add("capture_files", with_folder(attempt), "all_on.png", 5, db::digest_of("frame"));
        return attempt;
    }
    int prune_after(int days) {
        return prune_frames(database, std::chrono::system_clock::now() + std::chrono::days(days));
    }
};

TEST_CASE("the setting says whose frames are written, and a review's always are", "[pictures]") {
    CHECK(Retention().keeps(Verdict::fail));
    CHECK_FALSE(Retention().keeps(Verdict::pass));
    CHECK(Retention{KeptFrames::all}.keeps(Verdict::pass));
    CHECK_FALSE(Retention{KeptFrames::none}.keeps(Verdict::fail));
    CHECK(Retention{KeptFrames::none}.keeps(Verdict::review));
}

TEST_CASE_METHOD(Frames, "frames go after their time, on record, but not while their lot is open", "[pictures]") {
    const db::Id closed = start("closed", 2);
    const db::Id old = with_frames(record(closed, 1, Outcome::major));
    finish(closed);
    const db::Id needed = with_frames(record(start("open", 2), 1, Outcome::major));
    CHECK(prune_after(9999) == 0);
    set_retention(database, person, {KeptFrames::failed, 30});
    CHECK(prune_after(29) == 0);
    CHECK(prune_after(31) == 1);
    CHECK(db::attempts_with_folders(database) == std::vector<db::Id>{needed});
    CHECK_THAT(db::find_capture(database, old).value().removed.value(), Catch::Contains("30 days"));
    CHECK(db::check_database(database).problems.empty());
}

TEST_CASE_METHOD(Frames, "what an interrupted test left goes after a day, and nothing else does", "[pictures]") {
    const db::Id lot = start("L", 2);
    with_folder(record(lot, 1, Outcome::error));
    // As a database that was restored from a backup finds them.
    const std::filesystem::path overtaken = db::capture_folder(database, with_folder(record(lot, 1, Outcome::good)));
    const std::filesystem::path unknown = db::capture_folder(database, with_folder(99));
    CHECK(prune_after(0) == 0);
    CHECK(prune_after(2) == 1);
    CHECK(std::filesystem::exists(overtaken));
    CHECK(std::filesystem::exists(unknown));
}

TEST_CASE_METHOD(Frames, "an open review keeps its frames, but a study's reading is none", "[pictures]") {
    const db::LotSummary setup = db::load_lot_summary(database, start("L", 2));
    const auto in_review = [&](db::Purpose purpose) {
        const db::Id attempt = db::add_attempt(database, {"A", purpose, {}, {}, setup.recipe_id, setup.bench_id});
        db::add_result(database, attempt, {.judgement = {.verdict = Verdict::review}});
        return with_frames(attempt);
    };
    const db::Id undecided = in_review(db::Purpose::single);
    in_review(db::Purpose::study);
    set_retention(database, person, {KeptFrames::failed, 30});
    CHECK(prune_after(31) == 1);
    CHECK(db::attempts_with_folders(database) == std::vector<db::Id>{undecided});
}

TEST_CASE_METHOD(Frames, "retention is an engineer's setting", "[pictures]") {
    CHECK_THROWS_WITH(set_retention(database, add_users(), {KeptFrames::none, 1}), Catch::Contains("engineer"));
}

}  // namespace
}  // namespace panelcheck::station
