#include <catch2/catch.hpp>

#include "recipes/load.h"
#include "tests/station/sequence/sequence_rig.h"

namespace panelcheck::testing {
namespace {

std::vector<FindingKind> kinds_in(const station::TestResult& result) {
    std::vector<FindingKind> kinds(result.judgement.findings.size());
    std::ranges::transform(result.judgement.findings, kinds.begin(), &Finding::kind);
    return kinds;
}

TEST_CASE("what a wipe takes away is dust, and what stays counts", "[dust]") {
    using enum FindingKind;
    VirtualStation rig(load_recipe("usmp-p005"));
    const station::TestResult wiped = rig.test("A1", {"dust"});
    CHECK(wiped.judgement.verdict == Verdict::pass);
    REQUIRE(kinds_in(wiped) == std::vector{dust});
    CHECK(wiped.judgement.findings[0].ignored);

    const station::TestResult spotted = rig.test("A2", {"dust", "surface_spot"});
    REQUIRE(kinds_in(spotted) == std::vector{surface_spot, dust});
    REQUIRE(spotted.judgement.violations.size() == 1);
    CHECK(spotted.judgement.violations[0].findings == std::vector<std::size_t>{0});

    const station::TestResult hidden = rig.test("A3", {"dust:x=3.58,y=1.83,diameter=0.5", "dead_pixel:col=20,row=10"});
    CHECK(kinds_in(hidden) == std::vector{dead_pixel, dust});
    CHECK(hidden.judgement.verdict == Verdict::fail);
    CHECK(rig.below.live_rails().empty());
}

TEST_CASE("one wipe is asked for, without power, and only where it could save the module", "[dust]") {
    VirtualStation rig(load_recipe("usmp-p005"));
    const auto [faults, wipes, asked] = GENERATE(table<std::vector<std::string>, bool, int>(
        {{{"dust"}, false, 1}, {{"scratch"}, true, 1}, {{"dust", "missing_line"}, true, 0}}));
    ScriptedOperator person;
    int times = 0;
    person.wiping = [&, answer = wipes](const std::vector<Finding>& marks) {
        CHECK(marks.size() == 1);
        CHECK(rig.below.live_rails().empty());
        ++times;
        return answer;
    };
    rig.station.place("A1", faults);
    CHECK(rig.test_placed(&person).judgement.verdict == Verdict::fail);
    CHECK(times == asked);
}

TEST_CASE("a new speck on the window fails no module, and stops the station when it stays", "[dust]") {
    VirtualStation rig(load_recipe("usmp-p005"));
    const station::TestResult first = rig.test("A1", {"window_speck"});
    CHECK(first.judgement.verdict == Verdict::review);
    CHECK_THAT(first.judgement.not_checked.back(), Catch::Contains("clean the window"));
    const station::TestResult second = rig.test("A2", {"window_speck"});
    CHECK(second.judgement.verdict == Verdict::error);
    CHECK_THAT(second.error, Catch::Contains("clean the window"));
    CHECK(rig.test("A2").judgement.verdict == Verdict::pass);
}

}  // namespace
}  // namespace panelcheck::testing
