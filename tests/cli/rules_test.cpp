// The commands that need no bench: recipe, plan and judge, and what every command has in common.
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

using namespace panelcheck::testing;
using Catch::Contains;
TEST_CASE("a bad call exits 2, and with --json prints one error object", "[rules]") {
    for (Words call : std::vector<Words>{{},
                                         {"frobnicate"},
                                         {"recipe"},
                                         {"recipe", "show", "nonesuch"},
                                         {"plan", "--lot-size", "ten", "--recipe", "usmp-p005"},
                                         {"plan", "--lot-size", "10", "--recipe", "usmp-p005", "--aql", "1"},
                                         {"plan", "--lot-size", "10", "--standard", "105e", "--level", "II"},
                                         {"judge", "absent\xFF.csv", "--recipe", "usmp-p005"}}) {
        call.emplace_back("--json");
        const Finished finished = run_panelcheck(call);
        INFO(finished.err);
        CHECK(finished.exit_code == 2);
        CHECK(finished.json().at("verdict") == "error");
        CHECK_FALSE(finished.json().at("error").get<std::string>().empty());
    }
}

TEST_CASE("what recipe show prints is a recipe", "[rules]") {
    const Scratch scratch;
    const std::string copy = scratch.write("copy.toml", run_panelcheck({"recipe", "show", "rex012864a"}).out);
    const Finished checked = run_panelcheck({"recipe", "check", copy});
    CHECK(checked.exit_code == 0);
    CHECK_THAT(checked.out, Contains("geometry.glass_mm: 43.04 x 28.22 (") && Contains("thickness_mm: 0.7 ("));

    const nlohmann::json plans =
        run_panelcheck({"plan", "--lot-size", "400", "--recipe", copy, "--json"}).json()["plans"];
    REQUIRE(plans.size() == 2);
    CHECK(plans[0]["class"] == "major");
    CHECK(plans[0]["n"] == 80);
    CHECK(plans[1]["n"] == 50);
    CHECK(plans[1]["ac"] == 3);
    CHECK(plans[1]["risk"]["curve"][0]["chance"] == 1);
}

TEST_CASE("plan leaves a database that is not there uncreated", "[rules]") {
    const Scratch scratch;
    const Finished finished = run_panelcheck({"plan", "--lot-size", "400", "--recipe", "usmp-p005", "--db",
                                              scratch.path("a.db"), "--bench", "virtual", "--json"});
    CHECK(finished.json()["plans"][0]["severity"] == "normal");
    CHECK(std::filesystem::is_empty(scratch.folder()));
}

TEST_CASE("plan gives a level as the standard prints it", "[rules]") {
    for (const auto& [typed, printed] : {std::pair("ii", "II"), {"s 4", "S-4"}, {"S1", "S-1"}}) {
        const Finished finished = run_panelcheck(
            {"plan", "--lot-size", "400", "--standard", "105e", "--aql", "0.65", "--level", typed, "--json"});
        CHECK(finished.json()["plans"][0]["level"] == printed);
    }
}

TEST_CASE("judge exits by its verdict", "[rules]") {
    const Scratch scratch;
    const auto judge = [&](const std::string& row) {
        const std::string path = scratch.write("f.csv", "kind,x_mm,y_mm,diameter_mm,length_mm,width_mm\n" + row);
        return run_panelcheck({"judge", path, "--recipe", "rex012864a", "--json"});
    };
    CHECK(judge("surface_spot,1,1,0.25").exit_code == 0);
    CHECK(judge("edge_chip,10,-3,,1,0.5").exit_code == 3);
    CHECK(judge("surface_spot,1,1").exit_code == 2);
    const Finished failed = judge("surface_spot,1,1,0.26");
    CHECK(failed.exit_code == 1);
    const nlohmann::json violation = failed.json()["violations"].at(0);
    CHECK(violation["clause"] == "3.1");
    CHECK(violation["class"] == "minor");
    CHECK(violation["measured"] == 0.26);
    CHECK(violation["limit"] == 0.25);
}
