#include "station/people/people.h"

#include <catch2/catch.hpp>

#include "tests/station/lots/ledger.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

using Catch::Contains;
using testing::Ledger;

TEST_CASE_METHOD(Ledger, "a new database needs no login, and its first user is an engineer", "[people]") {
    CHECK(acts_as_engineer(database, Person::unverified()));
    CHECK_THROWS_WITH(add_user(database, person, {"operator-1"}, "1234"), Contains("first user"));
    CHECK_THROWS_WITH(add_user(database, person, {"engineer-1", db::Role::engineer}, "123"), Contains("4 to 64"));
    CHECK_FALSE(sign_in_required(database));
    add_user(database, person, {"engineer-1", db::Role::engineer}, "a long pin");
    CHECK_THAT(db::find_pin_hash(database, "engineer-1").value(),
               Catch::StartsWith("$argon2id$") && !Contains("a long pin"));
    CHECK_FALSE(acts_as_engineer(database, Person::unverified("engineer-1")));
    CHECK_THROWS_WITH(start("L", 5), Contains("signed in"));
    CHECK(Person::sign_in(database, "Engineer-1", "a long pin").name() == "engineer-1");
}

TEST_CASE_METHOD(Ledger, "five wrong PINs lock a user out, until time passes or an engineer sets a new one",
                 "[people]") {
    add_users();
    const auto now = std::chrono::system_clock::now();
    for (int i = 0; i < max_pin_tries; ++i) {
        CHECK_THROWS_WITH(Person::sign_in(database, "operator-1", "0000", now), Contains("wrong PIN"));
    }
    CHECK_THROWS_WITH(Person::sign_in(database, "operator-1", "2222", now + pin_lock_time / 2), Contains("locked out"));
    SECTION("time gives one more try") {
        CHECK_THROWS_WITH(Person::sign_in(database, "operator-1", "0000", now + pin_lock_time), Contains("wrong PIN"));
        CHECK_THROWS_WITH(Person::sign_in(database, "operator-1", "2222", now + pin_lock_time), Contains("locked out"));
        CHECK(Person::sign_in(database, "operator-1", "2222", now + 2 * pin_lock_time).signed_in());
        CHECK(db::failed_tries(database, "operator-1").count == 0);
    }
    SECTION("a new PIN") {
        set_pin(database, person, "operator-1", "3333");
        CHECK_THROWS_WITH(Person::sign_in(database, "operator-1", "2222", now), Contains("wrong PIN"));
        CHECK(Person::sign_in(database, "operator-1", "3333", now).signed_in());
    }
}

TEST_CASE_METHOD(Ledger, "only engineers manage users, and one is always left", "[people]") {
    const Person operator_1 = add_users();
    CHECK_THROWS_WITH(add_user(database, operator_1, {"operator-2"}, "1234"), Contains("engineer"));
    CHECK_THROWS_WITH(set_pin(database, operator_1, "engineer-1", "1234"), Contains("engineer"));
    CHECK_THROWS_WITH(set_role(database, operator_1, "operator-1", db::Role::engineer), Contains("engineer"));
    CHECK_THROWS_WITH(add_user(database, person, {"OPERATOR-1"}, "1234"), Contains("already"));
    CHECK_THROWS_WITH(retire_user(database, person, "engineer-1"), Contains("only engineer"));
    CHECK_NOTHROW(set_pin(database, operator_1, "operator-1", "4444"));

    set_role(database, person, "operator-1", db::Role::engineer);
    retire_user(database, operator_1, "engineer-1");
    CHECK_THROWS_AS(require_user(database, person, "testing"), InputError);
    CHECK_THROWS_WITH(Person::sign_in(database, "engineer-1", "1111"), Contains("no user"));
}

}  // namespace
}  // namespace panelcheck::station
