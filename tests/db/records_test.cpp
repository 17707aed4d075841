#include "db/records.h"

#include <cmath>

#include <catch2/catch.hpp>

#include "db/recording.h"
#include "db/upkeep.h"
#include "files/whole_file.h"
#include "tests/support/scratch.h"
#include "vocabulary/errors.h"

namespace panelcheck::db {
namespace {

using Catch::Contains;

struct Records {
    testing::Scratch scratch;
    Database database{scratch.path("a.db"), Access::create};

    Id begin(const std::string& serial, bool is_virtual = false, Purpose purpose = Purpose::single) {
        return add_attempt(database, {.serial = serial,
                                      .purpose = purpose,
                                      .recipe_id = store_recipe(database, {"r", "maker", "part", "text"}),
                                      .bench_id = store_bench(database, {"b", is_virtual, ""})});
    }
    Id add(const std::string& serial, Verdict verdict, bool is_virtual = false, Purpose purpose = Purpose::single) {
        const Id attempt = begin(serial, is_virtual, purpose);
        add_result(database, attempt, {.judgement = {.verdict = verdict}});
        return attempt;
    }
    Id add_with_pictures() {
        const Id attempt = begin("A");
        std::filesystem::create_directories(capture_folder(database, attempt));
        write_whole_file(capture_folder(database, attempt) / "all_on.png", "frame");
        add_result(database, attempt, {.judgement = {.verdict = Verdict::fail}},
                   {{0, "image/jpeg", 2, 2, 0.1, {4, 0, 5}}, {std::nullopt, "image/jpeg", 8, 4, 0.5, {1, 2}}},
                   {{attempt, "all_on.png", 5, digest_of("frame")}});
        return attempt;
    }
    std::string problems() const { return Catch::Detail::stringify(check_database(database).problems); }
};

TEST_CASE_METHOD(Records, "evidence and judgement come back exactly", "[records]") {
    const Finding scratch_mark{.kind = FindingKind::scratch,
                               .position = Point{0.1_mm, Millimetres(1.0 / 3)},
                               .length = Size{2.5_mm, 0.02_mm},
                               .width = Size{0.04_mm, 0.005_mm},
                               .path = {{Millimetres(-1.0 / 7), 2.0_mm}, {Millimetres(1e-9), 3.0_mm}}};
    const Finding pixel{.kind = FindingKind::dim_pixel,
                        .col = 0,
                        .row = 7,
                        .diameter = Size{0.2_mm, {}},
                        .depth = 0.3_mm,
                        .ratio = Measured<double>{0.6, 0.01},
                        .zone = Zone::b};
    AttemptResult given{.evidence = {{scratch_mark, pixel},
                                     {{"I", 0.0151, 1e-5}, {"Y", std::nan(""), 0}},
                                     {{"pins", false}},
                                     {{Malfunction::Part::touch, "deaf"}},
                                     {{"cie", "no meter", "away"}, {"touch", "unwired"}}},
                        .camera_positions = {CameraPosition{10.5, 20.25}},
                        .timing = {1, 2, 3}};
    given.judgement = {Verdict::fail,
                       given.evidence.findings,
                       {{"I", 15.1, 0.01, "mA", std::nullopt, 14, 15, Verdict::fail}},
                       {{{"3.1", DefectClass::minor}, "scratch", "too long", 2.5, 1.0, "mm", {0, 1}}},
                       {{{"2", DefectClass::major}, "dim_pixel", "near"}},
                       {"colour"}};
    given.judgement.findings[0].zone = Zone::c;
    given.judgement.findings[0].ignored = true;
    const Id attempt = begin("A");
    add_result(database, attempt, given);

    const AttemptResult read = load_result(database, attempt);
    CHECK(read.evidence.findings == given.evidence.findings);
    CHECK(read.judgement.findings == given.judgement.findings);
    CHECK(read.evidence.readings.at(0).value == 0.0151);
    CHECK(std::isnan(read.evidence.readings.at(1).value));
    CHECK_FALSE(read.evidence.checklist.at(0).good);
    CHECK(read.evidence.malfunctions.at(0).part == Malfunction::Part::touch);
    CHECK(read.evidence.gaps.at(0).waiver == "away");
    CHECK_FALSE(read.evidence.gaps.at(1).waiver);
    CHECK_FALSE(read.judgement.measurements.at(0).min);
    CHECK(read.judgement.measurements.at(0).max == 15);
    CHECK(read.judgement.violations.at(0).findings == std::vector<std::size_t>{0, 1});
    CHECK(read.judgement.violations.at(0).limit == 1.0);
    CHECK(read.judgement.doubts.at(0).clause.defect_class == DefectClass::major);
    CHECK(read.judgement.not_checked == given.judgement.not_checked);
    CHECK(read.camera_positions.at(0).value().y_px == 20.25);
    CHECK_FALSE(read.camera_positions.at(1));
    CHECK(read.timing.floor_ms == 3);
    CHECK(load_attempt(database, attempt).minor);
    CHECK_FALSE(load_attempt(database, attempt).major);
}

TEST_CASE_METHOD(Records, "an attempt without a result is an error, and one has a single result", "[records]") {
    const Id attempt = begin("A");
    CHECK(require_unit(database, "A").verdict == Verdict::error);
    CHECK_THAT(load_result(database, attempt).error, Contains("interrupted"));
    add_result(database, attempt, {.judgement = {.verdict = Verdict::fail}});
    CHECK_THROWS(add_result(database, attempt, {.judgement = {.verdict = Verdict::pass}}));
}

TEST_CASE_METHOD(Records, "errors, studies and the virtual bench leave a real module's verdict standing", "[records]") {
    add("A", Verdict::fail);
    add("A", Verdict::error);
    add("A", Verdict::pass, false, Purpose::study);
    add("A", Verdict::pass, true);
    add("A", Verdict::review, false, Purpose::study);
    CHECK(require_unit(database, "A").verdict == Verdict::fail);
    CHECK(require_unit(database, "A").attempts.size() == 5);
    CHECK(open_reviews(database).empty());
}

TEST_CASE_METHOD(Records, "serials stay text, in a search too", "[records]") {
    for (const char* serial : {"007", "7", "O'Lot", "100%", "1000", "批次-3", "批次-4"}) {
        add(serial, Verdict::pass);
    }
    using Serials = std::vector<std::string>;
    CHECK(require_unit(database, "007").attempts.size() == 1);
    CHECK(search_serials(database, "100%", 9) == Serials{"100%"});
    CHECK(search_serials(database, "O'", 9) == Serials{"O'Lot"});
    CHECK(search_serials(database, "批", 9) == Serials{"批次-3", "批次-4"});
    CHECK(search_serials(database, "", 2) == Serials{"007", "100%"});
    CHECK_THROWS_AS(require_unit(database, "07"), InputError);
}

TEST_CASE_METHOD(Records, "the check finds what was lost or altered", "[records]") {
    const Id attempt = add_with_pictures();
    REQUIRE(check_database(database).problems.empty());
    const std::filesystem::path frame = capture_folder(database, attempt) / "all_on.png";
    SECTION("a frame that is gone") {
        std::filesystem::remove(frame);
        CHECK_THAT(problems(), Contains("all_on.png"));
    }
    SECTION("a frame that has changed") {
        write_whole_file(frame, "flame");
        CHECK_THAT(problems(), Contains("has changed"));
    }
    SECTION("a picture that has changed") {
        database.execute("DROP TRIGGER pictures_no_update; UPDATE pictures SET bytes = x'00'");
        CHECK_THAT(problems(), Contains("lost its guard") && Contains("a picture of attempt 1"));
    }
    SECTION("a recipe that has changed") {
        database.execute("DROP TRIGGER recipes_no_update; UPDATE recipes SET text = 'looser'");
        CHECK_THAT(problems(), Contains("row 1 of recipes"));
    }
    SECTION("a bench that has changed") {
        database.execute("DROP TRIGGER benches_no_update; UPDATE benches SET is_virtual = 1");
        CHECK_THAT(problems(), Contains("row 1 of benches"));
    }
    SECTION("a row that is gone") {
        database.execute("PRAGMA foreign_keys = OFF; DROP TRIGGER attempts_no_delete; DELETE FROM attempts");
        CHECK_THAT(problems(), Contains("missing row of attempts"));
    }
    SECTION("a lot that was decided without its sample") {
        const Id lot = add_lot(database, {.name = "L", .recipe_id = 1, .bench_id = 1}, {{.plan = {.inspect = 2}}}, {});
        add_disposition(database, lot, {Disposition::accepted});
        CHECK_THAT(problems(), Contains("without its whole sample"));
    }
}

TEST_CASE_METHOD(Records, "a backup has the pictures and frames, and replaces no file", "[records]") {
    const Id attempt = add_with_pictures();
    const Transaction writing(database);
    begin("not committed");
    const Database reader(database.path(), Access::read);
    const Health health = back_up(reader, scratch.path("copy.db"));
    CHECK(health.problems.empty());
    CHECK(health.attempts == 1);
    CHECK(health.capture_files == 1);
    CHECK_THROWS_AS(back_up(reader, scratch.path("copy.db")), InputError);
    CHECK_THROWS_AS(back_up(reader, database.path()), InputError);
    CHECK_THROWS_AS(back_up(reader, scratch.path("no/copy.db")), InputError);
    scratch.write("killed.db-wal", "the log of another database");
    CHECK_THROWS_WITH(back_up(reader, scratch.path("killed.db")), Contains("killed.db-wal"));

    std::filesystem::remove_all(captures_root(database.path()));
    const Database copy(scratch.path("copy.db"), Access::read);
    CHECK(read_whole_file(find_capture(copy, attempt).value().folder / "all_on.png", 99) == "frame");
    const auto pictures = load_pictures(copy, attempt);
    CHECK_FALSE(pictures.at(0).finding);
    CHECK(pictures.at(1).bytes == Bytes{4, 0, 5});
    CHECK(back_up(reader, scratch.path("late.db")).problems.size() == 1);
}

}  // namespace
}  // namespace panelcheck::db
