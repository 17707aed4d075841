#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace panelcheck::testing {
namespace {

TEST_CASE("what a bench has taught judges its stored frames as the station did", "[teach]") {
    const Scratch scratch;
    const Finished taught = run_panelcheck({"bench", "teach", "--bench", "virtual", "--recipe", "usmp-p005",
                                            "--modules", "6", "--out", scratch.path("taught"), "--json"});
    REQUIRE(taught.exit_code == 0);
    CHECK(taught.json().at("specks") == 2);
    CHECK(taught.json().at("left_out").empty());
    CHECK(scratch.read("taught/taught.png").starts_with("\x89PNG"));

    const Finished tested = run_panelcheck({"test", "--bench", "virtual", "--recipe", "usmp-p005", "--serial", "A1",
                                            "--db", scratch.path("s.db"), "--inject", "dust", "--inject", "scratch"});
    REQUIRE(tested.exit_code == 1);
    std::string capture;
    for (const auto& file : std::filesystem::recursive_directory_iterator(scratch.folder())) {
        capture = file.path().filename() == "capture.toml" ? file.path().string() : capture;
    }
    const auto inspect = [&](const std::string& recipe) {
        return run_panelcheck({"inspect", capture, "--recipe", recipe, "--taught", scratch.path("taught"), "--json"});
    };
    const nlohmann::json again = inspect("usmp-p005").json();
    CHECK(again.at("taught") == taught.json().at("version"));
    REQUIRE(again.at("findings").size() == 1);
    CHECK(again.at("findings")[0].at("kind") == "scratch");
    CHECK(inspect("hdr25664").exit_code == 2);

    const Finished too_few = run_panelcheck({"teach", capture, "--recipe", "usmp-p005", "--out", scratch.path("none")});
    CHECK(too_few.exit_code == 2);
    CHECK_THAT(too_few.err, Catch::Contains("at least 6"));
    CHECK_FALSE(std::filesystem::exists(scratch.path("none")));
}

}  // namespace
}  // namespace panelcheck::testing
