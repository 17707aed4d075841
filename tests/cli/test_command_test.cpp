#include <filesystem>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace panelcheck::testing {
namespace {

Finished test_module(const Scratch& scratch, const std::vector<std::string>& more) {
    std::vector<std::string> arguments{
        "test", "--recipe", "usmp-p005", "--serial", "A0001", "--bench", "virtual", "--db", scratch.path("records.db")};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return run_panelcheck(arguments);
}

}  // namespace

TEST_CASE("test passes a good module, with its measurements, its timing and a waveform", "[test_command]") {
    const Scratch scratch;
    const Finished run = test_module(scratch, {"--json", "--bus", "i2c", "--vcd", scratch.path("pins.vcd")});
    INFO(run.out << run.err);
    CHECK(run.exit_code == 0);
    const nlohmann::json result = run.json();
    CHECK(result.at("verdict") == "pass");
    CHECK(result.at("virtual") == true);
    CHECK(result.at("measurements").at(0).at("unit") == "mA");
    CHECK(result.at("measurements").at(0).at("max") == 17.5);
    double floor = 0;
    for (const nlohmann::json& part : result.at("floor_ms")) {
        floor += part.get<double>();
    }
    CHECK(result.at("timing_ms").at("floor").get<double>() == Approx(floor).margin(0.5));
    CHECK(result.at("timing_ms").at("cycle").get<double>() > floor);
    CHECK_THAT(scratch.read("pins.vcd"), Catch::Contains("SDA"));
}

TEST_CASE("test's exit code tells a faulty module from a faulty station", "[test_command]") {
    const Scratch scratch;
    const Finished failed = test_module(scratch, {"--inject", "dead_pixel:col=3,row=4"});
    CHECK(failed.exit_code == 1);
    CHECK_THAT(failed.out, Catch::Contains("dead pixel") && Catch::Contains("virtual") && Catch::Contains("FAIL"));
    const Finished broken = test_module(scratch, {"--inject", "usb_unplug", "--json"});
    CHECK(broken.exit_code == 4);
    CHECK(broken.json().at("verdict") == "error");
    CHECK_FALSE(broken.json().at("error").get<std::string>().empty());
    CHECK(broken.json().at("attempt") == 2);
}

TEST_CASE("a bad call of test changes nothing", "[test_command]") {
    const Scratch scratch;
    for (const std::vector<std::string>& bad :
         std::vector<std::vector<std::string>>{{"--inject", "gremlins"},
                                               {"--inject", "dead_touch"},
                                               {"--inject", "dead_pixel@1"},
                                               {"--bus", "spi4"},
                                               {"--bus", "usb"},
                                               {"--vcd", scratch.path("absent/pins.vcd")},
                                               {"--vcd", scratch.folder().string()},
                                               {"--vcd", scratch.path("records.db")}}) {
        const Finished run = test_module(scratch, bad);
        INFO(bad[1] << ": " << run.err);
        CHECK(run.exit_code == 2);
        CHECK(std::filesystem::is_empty(scratch.folder()));
    }
}

TEST_CASE("bench calibrate can be tried on the virtual bench", "[test_command]") {
    const Finished run =
        run_panelcheck({"bench", "calibrate", "--bench", "virtual", "--recipe", "usmp-p005", "--json"});
    INFO(run.out << run.err);
    CHECK(run.exit_code == 0);
    CHECK(run.json().at("parts") == nlohmann::json{"dark", "flat", "luminance"});
    CHECK(run_panelcheck({"bench", "calibrate", "--bench", "virtual", "--recipe", "usmp-p005", "--part", "grey"})
              .exit_code == 2);
}

}  // namespace panelcheck::testing
