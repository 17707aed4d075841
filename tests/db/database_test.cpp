#include "db/database.h"

#include <thread>

#include <catch2/catch.hpp>

#include "db/digest.h"
#include "db/setup_records.h"
#include "tests/support/scratch.h"
#include "vocabulary/errors.h"

namespace panelcheck::db {
namespace {

using Catch::Contains;
using testing::Scratch;

std::size_t files_in(const Scratch& scratch) {
    return std::distance(std::filesystem::directory_iterator(scratch.folder()), {});
}

void require_refused_untouched(const Scratch& scratch, const std::string& cause) {
    const std::string before = scratch.read("a.db");
    const std::size_t files = files_in(scratch);
    for (const Access access : {Access::read, Access::write, Access::create}) {
        REQUIRE_THROWS_AS(Database(scratch.path("a.db"), access), InputError);
        REQUIRE_THROWS_WITH(Database(scratch.path("a.db"), access), Contains(cause));
    }
    REQUIRE(scratch.read("a.db") == before);
    REQUIRE(files_in(scratch) == files);
}

Migrations with_later_step(const std::string& script) {
    Migrations steps = schema_migrations();
    steps.push_back(script);
    return steps;
}

TEST_CASE("each database has its own station id, and is one file once closed", "[records]") {
    const Scratch scratch;
    const std::string id = Database(scratch.path("a.db"), Access::create).station_id();
    CHECK(id.size() == 32);
    CHECK(Database(scratch.path("a.db"), Access::read).station_id() == id);
    CHECK(Database(scratch.path("b.db"), Access::create).station_id() != id);
    CHECK(files_in(scratch) == 2);
}

TEST_CASE("only Access::create makes a database, and Access::read adds nothing", "[records]") {
    const Scratch scratch;
    CHECK_THROWS_AS(Database(scratch.path("a.db"), Access::read), InputError);
    CHECK_THROWS_AS(Database(scratch.path("a.db"), Access::write), InputError);
    CHECK_THROWS_AS(Database(scratch.path("no/a.db"), Access::create), InputError);
    CHECK_THROWS_AS(Database(scratch.folder(), Access::create), InputError);
    CHECK_THROWS_AS(Database("", Access::create), InputError);
    CHECK(files_in(scratch) == 0);

    const Database made(scratch.write("a.db", ""), Access::create);
    Database reader(scratch.path("a.db"), Access::read);
    CHECK_THROWS_AS(add_setting(reader, "a", "1", "operator-1"), StationError);
}

TEST_CASE("a file that is not our database is refused untouched", "[records]") {
    const Scratch scratch;
    SECTION("text of any length") {
        scratch.write("a.db", std::string(GENERATE(1, 100, 5000), 'x'));
        require_refused_untouched(scratch, "not a panelcheck database");
    }
    SECTION("another program's database") {
        Database(scratch.path("a.db"), Access::create)
            .execute(GENERATE("PRAGMA application_id = 7", "PRAGMA application_id = 0; PRAGMA user_version = 0"));
        require_refused_untouched(scratch, "not a panelcheck database");
    }
}

TEST_CASE("a database from a newer version is refused untouched", "[records]") {
    const Scratch scratch;
    const Migrations newer = with_later_step("CREATE TABLE later (id INTEGER PRIMARY KEY)");
    SECTION("closed") {
        { const Database made(scratch.path("a.db"), Access::create, newer); }
        require_refused_untouched(scratch, "newer panelcheck");
    }
    SECTION("killed while the new version was only in its log") {
        const Scratch live;
        { const Database old(live.path("a.db"), Access::create); }
        const Database running(live.path("a.db"), Access::write, newer);
        for (const char* name : {"a.db", "a.db-wal", "a.db-shm"}) {
            scratch.write(name, live.read(name));
        }
        require_refused_untouched(scratch, "newer panelcheck");
    }
}

TEST_CASE("a migration keeps the records, and happens whole or not at all", "[records]") {
    const Scratch scratch;
    {
        Database old(scratch.path("a.db"), Access::create);
        add_setting(old, "kept", "yes", "operator-1");
    }
    CHECK_THROWS(Database(scratch.path("a.db"), Access::write,
                          with_later_step("CREATE TABLE later (id INTEGER PRIMARY KEY); SELECT nonsense")));
    CHECK(std::ranges::count(Database(scratch.path("a.db"), Access::read).tables(), "later") == 0);

    Database migrated(scratch.path("a.db"), Access::write,
                      with_later_step("CREATE TABLE later (id INTEGER PRIMARY KEY, n INTEGER)"));
    CHECK(migrated.value<std::size_t>("PRAGMA user_version") == schema_migrations().size() + 1);
    CHECK(find_setting(migrated, "kept") == "yes");
    migrated.add("later", 1);
    CHECK_THROWS_WITH(migrated.execute("DELETE FROM later"), Contains("never rewritten"));
}

TEST_CASE("a released migration never changes", "[records]") {
    // Databases that were made with it would not get the change. Add a script to schema_migrations() instead.
    CHECK(digest_of(schema_migrations().at(0)) == "0aeaa13afc28334d3e9e504cfe8a8ae75c93c1930aa93e3d191c48a7bb417d56");
}

TEST_CASE("rows are never rewritten", "[records]") {
    const Scratch scratch;
    Database database(scratch.path("a.db"), Access::create);
    add_setting(database, "a", "1", "operator-1");
    const char* change = GENERATE("UPDATE settings SET value = '2'", "DELETE FROM settings",
                                  "REPLACE INTO settings VALUES (1, 'a', '2', '', '')");
    CHECK_THROWS_WITH(database.execute(change), Contains("never rewritten"));
    CHECK(find_setting(database, "a") == "1");
}

TEST_CASE("a transaction that is not committed leaves nothing, inside another too", "[records]") {
    const Scratch scratch;
    Database database(scratch.path("a.db"), Access::create);
    {
        const Transaction dropped(database);
        add_setting(database, "dropped", "", "");
    }
    Transaction outer(database);
    add_setting(database, "outer", "", "");
    {
        const Transaction inner(database);
        add_setting(database, "inner", "", "");
    }
    outer.commit();
    CHECK(database.column<std::string>("SELECT name FROM settings") == std::vector<std::string>{"outer"});
}

TEST_CASE("a reader sees one moment, and does not hold up the writer", "[records]") {
    const Scratch scratch;
    Database writer(scratch.path("a.db"), Access::create);
    const Database reader(scratch.path("a.db"), Access::read);
    add_setting(writer, "a", "1", "");
    {
        const Snapshot moment(reader);
        CHECK(find_setting(reader, "a") == "1");
        add_setting(writer, "a", "2", "");
        CHECK(find_setting(reader, "a") == "1");
    }
    const Transaction writing(writer);
    CHECK(find_setting(reader, "a") == "2");
}

TEST_CASE("a full disk is said to be one, and loses nothing", "[records]") {
    const Scratch scratch;
    Database database(scratch.path("a.db"), Access::create);
    add_setting(database, "a", "1", "");
    database.execute("PRAGMA max_page_count = 1");
    CHECK_THROWS_WITH(store_calibration(database, std::string(1'000'000, 'x')), Contains("disk is full"));
    CHECK_FALSE(database.in_transaction());
    CHECK(find_setting(database, "a") == "1");
}

TEST_CASE("programs that make the same database at once all get it", "[records][threads]") {
    const Scratch scratch;
    std::array<std::string, 4> ids;
    {
        std::vector<std::jthread> makers;
        makers.reserve(ids.size());
        for (std::string& id : ids) {
            makers.emplace_back([&id, &scratch] { id = Database(scratch.path("a.db"), Access::create).station_id(); });
        }
    }
    CHECK(std::ranges::count(ids, Database(scratch.path("a.db"), Access::read).station_id()) == 4);
}

TEST_CASE("times and digests have their standard forms", "[records]") {
    CHECK(timestamp(std::chrono::system_clock::time_point(std::chrono::milliseconds(1'000'000'000'042))) ==
          "2001-09-09T01:46:40.042Z");
    // The examples in FIPS 180-2.
    CHECK(digest_of("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    CHECK(digest_of(std::string(1'000'000, 'a')) == "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

}  // namespace
}  // namespace panelcheck::db
