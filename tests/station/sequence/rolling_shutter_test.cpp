#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "tests/station/sequence/sequence_rig.h"

namespace panelcheck::station {
namespace {

std::string rolling_shutter(double readout_ms, const std::string& axis = "y") {
    return fmt::format("rolling_shutter:readout_ms={:.2f},axis={}", readout_ms, axis);
}

/// Read-outs are spread evenly from the first to the last.
void check_good_under_shutters(const std::string& recipe, int modules, double first_ms, double last_ms,
                               const std::string& axis = "y") {
    testing::VirtualStation rig(load_recipe(recipe));
    for (int module = 0; module < modules; ++module) {
        const std::string shutter = rolling_shutter(first_ms + (last_ms - first_ms) * module / (modules - 1), axis);
        const TestResult result = rig.test("R" + std::to_string(module), {shutter});
        INFO(recipe << " R" << module << " " << shutter << ": " << testing::grounds(result));
        CHECK(result.judgement.verdict == Verdict::pass);
        CHECK(result.judgement.findings.empty());
    }
}

}  // namespace

TEST_CASE("100 good modules pass under rolling shutters", "[sequence][shutter][slow]") {
    check_good_under_shutters("usmp-p005", 100, -60, 60);
}

TEST_CASE("a row just past the strictest limit is found under rolling shutters", "[sequence][shutter][slow]") {
    testing::VirtualStation rig(load_recipe("elw1301bap"));
    int row = 0;
    for (const double readout_ms : {-60.0, -8.0, 3.0, 8.3, 17.0, 45.0}) {
        row += 6;
        const TestResult result = rig.test(
            "D" + std::to_string(row), {rolling_shutter(readout_ms), fmt::format("dim_line:row={},ratio=0.94", row)});
        INFO(readout_ms << " ms: " << testing::grounds(result));
        CHECK(result.judgement.verdict == Verdict::fail);
        REQUIRE(result.judgement.findings.size() == 1);
        CHECK(result.judgement.findings.front().kind == FindingKind::dim_line);
    }
}

TEST_CASE("good modules of every recipe pass under rolling shutters", "[.soak]") {
    for (const std::string& recipe : shipped_recipe_names()) {
        check_good_under_shutters(recipe, 100, -60, 60);
        check_good_under_shutters(recipe, 20, 5, 15);  // about one scan, where bands hide
        check_good_under_shutters(recipe, 20, -60, 60, "x");
    }
}

}  // namespace panelcheck::station
