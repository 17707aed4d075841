#include <set>

#include <catch2/catch.hpp>

#include "station/lots/disposition.h"
#include "station/lots/switching.h"
#include "tests/station/lots/ledger.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

using Catch::Contains;
using db::Disposition;
using testing::Ledger;
using testing::Outcome;
using Serials = std::vector<std::string>;

// A lot of 400 at level II: major 80, Ac 1, Re 2; minor 50, Ac 3, Re 4.
TEST_CASE_METHOD(Ledger, "each class counts units once, among its own first n", "[lots]") {
    const db::LotRecord lot =
        finish(start("L", 400), {{1, Outcome::both}, {2, Outcome::minor}, {50, Outcome::minor}, {51, Outcome::minor}});
    CHECK(lot.classes[0].inspected == 80);
    CHECK(lot.classes[0].defectives == 1);
    CHECK(lot.classes[1].inspected == 50);
    CHECK(lot.classes[1].defectives == 3);
    CHECK(lot.units.at(50).verdict == Verdict::fail);
    CHECK(lot.disposition == Disposition::accepted);
}

TEST_CASE_METHOD(Ledger, "the draw is tested to its end even after Re", "[lots]") {
    const db::Id lot = start("L", 400);
    record(lot, 1, Outcome::major);
    record(lot, 2, Outcome::major);
    CHECK(db::load_lot(database, lot).disposition == Disposition::open);
    CHECK(finish(lot).disposition == Disposition::rejected);
}

TEST_CASE_METHOD(Ledger, "testing every unit leaves the same draw to decide", "[lots]") {
    const db::Id sampled = start("A", 100);
    const db::LotRecord whole =
        finish(start({.name = "B", .size = 100, .seed = 1, .test_all = true}), {{21, Outcome::both}});
    CHECK(whole.units.size() == 100);
    CHECK(whole.disposition == Disposition::accepted);
    for (int position = 1; position <= 20; ++position) {
        CHECK(db::find_draw(database, sampled, position).value().unit_number == whole.units[position - 1].unit_number);
    }
}

TEST_CASE_METHOD(Ledger, "an error is no verdict, and a retest clears nothing", "[lots]") {
    const db::Id lot = start("L", 5);
    record(lot, 1, Outcome::error);
    CHECK(db::load_lot(database, lot).classes[0].inspected == 0);
    record(lot, 1, Outcome::major);
    record(lot, 1, Outcome::good);
    const db::LotRecord done = finish(lot);
    CHECK(done.units.size() == 5);
    CHECK(done.units[0].attempts.size() == 3);
    CHECK(done.units[0].counted == Verdict::fail);
    CHECK(done.units[0].verdict == Verdict::pass);
    CHECK(done.disposition == Disposition::rejected);
}

TEST_CASE_METHOD(Ledger, "without a seed each lot gets one of its own", "[lots]") {
    const auto seed = [this] { return prepare_lot(&database, recipe, false, {.name = "L", .size = 5}).start.seed; };
    CHECK(seed() != seed());  // one chance in 2^53
}

TEST_CASE_METHOD(Ledger, "a lot is resumed only as it was started", "[lots]") {
    const db::Id lot = start({.name = "L", .seed = 4, .serials = Serials{"01", "02", "03"}});
    const std::int64_t before = rows();
    CHECK(start({.name = "L"}) == lot);
    CHECK(start({.name = "L", .size = 3, .seed = 4, .serials = Serials{"01", "02", "03"}}) == lot);
    CHECK_THROWS_WITH(start({.name = "L", .size = 4}), Contains("size of 3"));
    CHECK_THROWS_WITH(start({.name = "L", .seed = 5}), Contains("seed 4"));
    CHECK_THROWS_WITH(start({.name = "L", .supplier = "other"}), Contains("supplier"));
    CHECK_THROWS_WITH(start({.name = "L", .test_all = true}), Contains("sample only"));
    CHECK_THROWS_WITH(start({.name = "L", .scanned = true}), Contains("listed"));
    CHECK_THROWS_WITH(start({.name = "L", .serials = Serials{"02", "01", "03"}}), Contains("another list"));
    bench.is_virtual = true;
    CHECK_THROWS_WITH(start({.name = "L"}), Contains("real bench"));
    recipe.text += "\n# changed";
    CHECK_THROWS_WITH(start({.name = "L"}), Contains("different text"));
    CHECK(rows() == before);
}

TEST_CASE_METHOD(Ledger, "a bad request records nothing", "[lots]") {
    start({.name = "A", .serials = Serials{"01", "02"}});
    const std::int64_t before = rows();
    CHECK_THROWS_WITH(start({.name = "B", .serials = Serials{"03", "02"}}), Contains("belongs to lot 'A'"));
    CHECK_THROWS_WITH(start({.name = "B", .serials = Serials{"03", " 03"}}), Contains("twice"));
    CHECK_THROWS_WITH(start({.name = "B", .size = 3, .serials = Serials{"03", "04"}}), Contains("2 serials"));
    CHECK_THROWS_AS(start("B", 1), InputError);
    CHECK_THROWS_AS(start({.name = "B"}), InputError);
    CHECK_THROWS_AS(start({.name = "B", .size = 2'000'000, .test_all = true}), InputError);
    for (const std::string& name : Serials{"", " ", "a\nb", "\xff", std::string(101, 'x')}) {
        CHECK_THROWS_AS(start(name, 5), InputError);
    }
    recipe.serial_pattern = "[0-9]{2}";
    CHECK_THROWS_WITH(start({.name = "B", .serials = Serials{"03", "4"}}), Contains("entry 2") && Contains("pattern"));
    CHECK(rows() == before);

    bench.is_virtual = true;
    CHECK_NOTHROW(start({.name = "training", .serials = Serials{"01", "02"}}));
}

TEST_CASE_METHOD(Ledger, "a rejected lot is screened and resubmitted without its failed units", "[lots]") {
    const db::Id first = start("L", 40);
    CHECK_THROWS_AS(start_screening(database, person, "L"), InputError);
    CHECK_THROWS_AS(resubmit_lot(database, person, {"L", "screened"}), InputError);
    finish(first, {{1, Outcome::major}});
    REQUIRE(start_screening(database, person, "L") == first);
    REQUIRE(start_screening(database, person, "L") == first);
    const db::LotRecord screened = finish(first, {{30, Outcome::minor}});
    std::set<std::string> serials;
    for (const db::LotUnit& unit : screened.units) {
        serials.insert(unit.serial);
    }
    CHECK(serials.size() == 40);
    CHECK(screened.classes[1].defectives == 0);

    CHECK_THROWS_AS(resubmit_lot(database, person, {"L", "screened", Severity::reduced}), InputError);
    CHECK_THROWS_AS(resubmit_lot(database, person, {"L", ""}), InputError);
    const db::Id second = resubmit_lot(database, person, {.name = "L", .reason = "screened", .seed = 2});
    CHECK(start({.name = "L"}) == second);
    serials.erase(serial_at(first, 1));
    serials.erase(serial_at(first, 30));
    CHECK(db::listed_serials(database, second) == Serials(serials.begin(), serials.end()));

    const db::LotRecord again = finish(second, {{2, Outcome::major}});
    CHECK(again.submission == 2);
    CHECK(again.size == 38);
    CHECK(again.classes[0].plan.severity == Severity::tightened);
    CHECK(again.disposition == Disposition::rejected);
    CHECK(severity_due(database, again.source, DefectClass::major) == Severity::normal);
    CHECK(db::require_lot(database, "L", 1).id == first);
    const db::Id third = resubmit_lot(database, person, {"L", "again", Severity::normal, 3});
    CHECK(db::class_counts(database, third)[0].plan.severity == Severity::normal);
}

TEST_CASE_METHOD(Ledger, "a lot's override stands beside what the sample gave", "[lots]") {
    const Person operator_1 = add_users();
    const db::Id lot = start("L", 5);
    CHECK_THROWS_WITH(override_lot(database, person, "L", Disposition::accepted, "urgent"), Contains("still open"));
    finish(lot, {{1, Outcome::major}});
    CHECK_THROWS_WITH(override_lot(database, operator_1, "L", Disposition::accepted, "urgent"), Contains("engineer"));
    CHECK_THROWS_WITH(resubmit_lot(database, operator_1, {"L", "screened"}), Contains("engineer"));
    override_lot(database, person, "L", Disposition::accepted, "concession 17");
    const db::LotRecord record = db::load_lot(database, lot);
    CHECK(record.disposition == Disposition::accepted);
    CHECK(record.overridden);
    CHECK(record.dispositions.at(0).disposition == Disposition::rejected);
    CHECK(record.dispositions.at(1).person == "engineer-1");
    CHECK(switching_state(database, record.source, DefectClass::major).rejections == 1);
}

}  // namespace
}  // namespace panelcheck::station
