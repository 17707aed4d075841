#include <catch2/catch.hpp>

#include "tests/reports/ledger.h"
#include "tests/support/scratch.h"

namespace panelcheck::db {
namespace {

using namespace testing;

TEST_CASE("the views agree with the records through retests, reviews and overrides", "[views]") {
    const Scratch scratch;
    Database database(scratch.path("station.db"), Access::create);
    Ledger ledger(database);
    const Id lot = ledger.add_lot({.name = "L1", .size = 100, .flaw = mixed_flaws, .decide = false});
    std::mt19937 random(2);
    for (int step = 0; step < 150; ++step) {
        const std::string serial = fmt::format("L1-{:04}", random() % 5 * 20 + random() % 6 + 1);
        const AttemptSummary last = require_unit(database, serial).attempts.back();
        if (last.verdict == Verdict::error || random() % 3 == 0) {
            AttemptResult result = ledger.good_unit();
            mixed_flaws(static_cast<int>(random() % 7), result);
            ledger.retest(serial, result);
        } else if (random() % 2 == 0) {
            const bool fails = random() % 2 == 0;
            add_decision(database, last.id,
                         {last.awaits_review() ? DecisionKind::review : DecisionKind::override_verdict,
                          fails ? Verdict::fail : Verdict::pass, false, fails, "looked again", "engineer-1"});
        }
    }

    const LotRecord record = load_lot(database, lot);
    int judged = 0;
    int passed_first = 0;
    for (const LotUnit& unit : record.units) {
        CAPTURE(unit.serial);
        const auto in_view = [&](const std::string& column) {
            return database.value<Verdict>("SELECT " + column + " FROM v_units WHERE serial = ?", unit.serial)
                .value_or(Verdict::error);
        };
        CHECK(in_view("verdict") == unit.verdict);
        CHECK(in_view("first_verdict") == unit.counted);
        const bool has_verdict = unit.verdict == Verdict::pass || unit.verdict == Verdict::fail;
        judged += has_verdict ? 1 : 0;
        passed_first += has_verdict && unit.counted == Verdict::pass ? 1 : 0;
    }
    CHECK(database.value<int>("SELECT units FROM v_yields") == judged);
    CHECK(database.value<int>("SELECT passed_first FROM v_yields") == passed_first);
    for (const ClassCount& count : record.classes) {
        CHECK(count.defectives > 0);
        CHECK(database.value<int>("SELECT defectives FROM v_lot_classes WHERE class = ?", count.defect_class) ==
              count.defectives);
    }
    CHECK(database.value<std::string>("SELECT station FROM v_lots") == database.station_id());
    CHECK(database.value<Disposition>("SELECT disposition FROM v_lots") == Disposition::open);
    add_disposition(database, lot, {Disposition::rejected, false});
    add_disposition(database, lot, {Disposition::accepted, true, "concession", "engineer-1"});
    CHECK(database.column<Disposition>("SELECT disposition FROM v_lots") == std::vector{Disposition::accepted});
}

TEST_CASE("every reference is declared, since sync gives only those their station's number", "[views]") {
    const Scratch scratch;
    const Database database(scratch.path("station.db"), Access::create);
    for (const std::string& table : database.tables()) {
        CAPTURE(table);
        CHECK(database.value<std::string>("SELECT name FROM pragma_table_info(?) WHERE pk", table) == "id");
        const auto undeclared = database.column<std::string>(
            "SELECT name FROM pragma_table_info(?1) WHERE name GLOB '*_id' AND type = 'INTEGER' "
            "AND name NOT IN (SELECT \"from\" FROM pragma_foreign_key_list(?1))",
            table);
        CAPTURE(undeclared);
        CHECK(undeclared.empty());
    }
}

}  // namespace
}  // namespace panelcheck::db
