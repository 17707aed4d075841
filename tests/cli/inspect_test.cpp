#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace panelcheck::testing {
namespace {

/// Dark glass of 200 x 120 pixels with one bright square of 10, whose middle is at (105, 45).
std::string photo_of_glass() {
    std::string pixels(std::size_t{200} * 120, '\x14');
    for (std::size_t row = 40; row < 50; ++row) {
        pixels.replace(row * 200 + 100, 10, 10, '\x78');
    }
    return "P5\n200 120\n255\n" + pixels;
}

TEST_CASE("measure gives findings from the photo's corner, and a picture", "[measure]") {
    const Scratch scratch;
    const std::string photo = scratch.write("glass.pgm", photo_of_glass());
    const Finished run = run_panelcheck({"measure", photo, "--mm-per-px", "0.02", "--region", "50, 10,140,100",
                                         "--annotate", scratch.path("marked.png"), "--json"});
    REQUIRE(run.exit_code == 0);
    const nlohmann::json findings = run.json().at("findings");
    REQUIRE(findings.size() == 1);
    CHECK(findings[0].at("kind") == "surface_spot");
    CHECK(findings[0].at("x_mm").get<double>() == Approx(2.1).margin(0.005));
    CHECK(findings[0].at("y_mm").get<double>() == Approx(0.9).margin(0.005));
    CHECK(scratch.read("marked.png").starts_with("\x89PNG"));

    for (const char* region : {"1,2,3", "0,0,50,50,", "0,0,50.5,50", "-1,0,50,50", "150,0,60,60", "0,0,0,0"}) {
        INFO(region);
        CHECK(run_panelcheck({"measure", photo, "--mm-per-px", "0.02", std::string("--region=") + region}).exit_code ==
              2);
    }
    CHECK(run_panelcheck({"measure", photo, "--mm-per-px", "0"}).exit_code == 2);
    CHECK(run_panelcheck({"measure", photo, "--mm-per-px", "0.02", "--annotate", photo}).exit_code == 2);
    CHECK(scratch.read("glass.pgm") == photo_of_glass());
}

TEST_CASE("inspect tells a capture that it cannot judge from one that it cannot read", "[inspect]") {
    const Scratch scratch;
    scratch.write("capture.toml", "format = 1\n[[frame]]\nfile = \"nest.pgm\"\nlight = \"bright_field\"\n");
    const auto inspect = [&] {
        return run_panelcheck({"inspect", scratch.folder().string(), "--recipe", "usmp-p005", "--json"});
    };
    for (const auto& [bytes, exit_code, cause] :
         {std::tuple(photo_of_glass(), 4, "the nest is empty"),
          {photo_of_glass().substr(0, 900), 2, "nest.pgm: the image is truncated"}}) {
        scratch.write("nest.pgm", bytes);
        const Finished run = inspect();
        CHECK(run.exit_code == exit_code);
        CHECK(run.json().at("verdict") == "error");
        CHECK_THAT(run.json().at("error"), Catch::Contains(cause));
    }
}

}  // namespace
}  // namespace panelcheck::testing
