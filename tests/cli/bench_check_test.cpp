#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace panelcheck::testing {
namespace {

TEST_CASE("bench check finds the virtual bench whole", "[bench_check]") {
    const Finished run = run_panelcheck({"bench", "check", "--bench", "virtual", "--recipe", "usmp-p005", "--json"});
    REQUIRE(run.exit_code == 0);
    const nlohmann::json report = run.json();
    CHECK(report["virtual"] == true);
    CHECK(report["devices"].size() == 7);
    CHECK(report["cannot_check"].empty());
}

TEST_CASE("bench check takes a wrong bench file as bad input", "[bench_check]") {
    const Scratch scratch;
    const Finished absent = run_panelcheck({"bench", "check", "--bench", scratch.path("absent.toml")});
    CHECK(absent.exit_code == 2);
    CHECK_THAT(absent.err, Catch::Contains("absent.toml"));
    const Finished wrong =
        run_panelcheck({"bench", "check", "--bench", scratch.write("bench.toml", "format = 1\nnmae = \"a\"\n")});
    CHECK(wrong.exit_code == 2);
    CHECK_THAT(wrong.err, Catch::Contains("bench.toml:2"));
}

}  // namespace
}  // namespace panelcheck::testing
