#include <catch2/catch.hpp>

#include "tests/vision/scene.h"
#include "vision/measure.h"

namespace panelcheck::testing {
namespace {

/// What `inspect` finds on the module, or `measure` on plain glass under one light.
std::vector<Finding> found_either_way(Scene scene) {
    const int way = GENERATE(0, 1, 2);
    UNSCOPED_INFO((std::array{"inspect", "measure, dark field", "measure, bright field"}.at(way)));
    if (way == 0) {
        return scene.judge().findings;
    }
    scene.dot_scale = 0;
    const cv::Mat photo = scene.photograph(way == 1 ? Light::dark_field : Light::bright_field).image;
    return vision::measure_photo(photo, Millimetres(scene.rig.pixel_mm), cv::Rect(220, 220, 500, 330));
}

Look grain_of(double strength) {
    return {1, 1 - strength, 0.5 * std::abs(strength)};
}

TEST_CASE("A wide band of light and dark grains is one scratch of its whole length", "[scratches]") {
    Scene scene;
    cv::RNG chance(1);
    const cv::Point2d along(std::cos(0.45), std::sin(0.45));
    for (int i = 0; i < 260; ++i) {
        const cv::Point2d place = along * chance.uniform(0.0, 4.0);
        const cv::Point2d aside = cv::Point2d(-along.y, along.x) * chance.uniform(-0.16, 0.16);
        const double strength = chance.uniform(0.15, 0.5);
        scene.add(oval(cv::Point2d(1.2, 1.2) + place + aside, 0.06, 0.04, i),
                  grain_of(i % 3 == 0 ? -strength : strength));
    }
    const std::vector<Finding> findings = found_either_way(scene);
    REQUIRE(kinds_of(findings) == "scratch");
    CHECK(findings[0].length->value.value == Approx(4).margin(0.2));
    CHECK(findings[0].width->value.value == Approx(0.34).margin(0.06));
}

TEST_CASE("A faint, broken line is one scratch", "[scratches]") {
    Scene scene;
    scene.dark_dots = 0;
    cv::RNG chance(2);
    const cv::Point2d along(std::cos(0.35), std::sin(0.35));
    constexpr int pieces = 14;
    for (int i = 0; i < pieces; ++i) {
        const double strength = chance.uniform(0.1, 0.13);
        scene.add(stroke(cv::Point2d(1, 1.2) + along * (0.3 * i), 0.35, 0.2, 0.036),
                  {1, 1 - strength, 0.45 * strength});
    }
    const std::vector<Finding> findings = found_either_way(scene);
    REQUIRE(kinds_of(findings) == "scratch");
    CHECK(findings[0].length->value.value == Approx(0.3 * pieces - 0.1).margin(0.1));
    CHECK(findings[0].width->value.value == Approx(0.036).margin(0.012));
}

TEST_CASE("A pit full of grains is one spot", "[scratches]") {
    Scene scene;
    cv::RNG chance(3);
    for (int i = 0; i < 220; ++i) {
        const double radius = 0.4 * std::sqrt(chance.uniform(0.0, 1.0));
        const double strength = chance.uniform(0.2, 0.5);
        scene.add(oval(cv::Point2d(3, 2) + cv::Point2d(std::cos(i), std::sin(i)) * radius, 0.06, 0.04, i),
                  grain_of(i % 2 == 0 ? -strength : strength));
    }
    const std::vector<Finding> findings = found_either_way(scene);
    REQUIRE(kinds_of(findings) == "surface_spot");
    CHECK(findings[0].diameter->value.value == Approx(0.84).margin(0.1));
}

TEST_CASE("A scratch that curls nearly shut is as long as its curve", "[scratches]") {
    const auto [radius, turn] = GENERATE(table<double, double>({{0.22, 5.2}, {0.55, 5.7}}));
    Scene scene;
    scene.add(stroke({3, 1.7}, 0.4, radius * turn, 0.048, turn), scuff);
    const std::vector<Finding> findings = found_either_way(scene);
    REQUIRE(kinds_of(findings) == "scratch");
    CHECK(findings[0].length->value.value == Approx(radius * turn).epsilon(0.05));
    CHECK(findings[0].width->value.value == Approx(0.048).margin(0.012));
}

TEST_CASE("A bubble whose rim fades out on one side is no curl", "[scratches]") {
    Scene scene;
    constexpr int arcs = 40;
    for (int i = 0; i < arcs; ++i) {
        const double angle = 2 * CV_PI * i / arcs;
        const double strength = std::clamp(1.6 * std::abs(angle - CV_PI) - 0.3, 0.0, 1.0);
        scene.add(stroke(cv::Point2d(3, 2) + cv::Point2d(std::cos(angle), std::sin(angle)) * 0.4, angle + CV_PI / 2,
                         2 * CV_PI * 0.4 / arcs, 0.035, 2 * CV_PI / arcs),
                  grain_of(0.4 * strength));
    }
    CHECK(kinds_of(found_either_way(scene)) == "bubble");
}

TEST_CASE("Scratches side by side each have their own width", "[scratches]") {
    const auto [gap, blur] = GENERATE(table<double, double>({{0.06, 0.9}, {0.045, 1.3}}));
    const std::array widths{0.048, 0.07, 0.036};
    Scene scene;
    scene.rig.blur_px = blur;
    double aside = 0;
    for (const double width : widths) {
        const cv::Point2d across(-std::sin(0.4), std::cos(0.4));
        scene.add(stroke(cv::Point2d(1.2, 1) + across * (aside + width / 2), 0.4, 3.6, width), scuff);
        aside += width + gap;
    }
    std::vector<Finding> findings = found_either_way(scene);
    REQUIRE(kinds_of(findings) == "scratch scratch scratch");
    std::ranges::sort(findings, {}, [](const Finding& finding) { return finding.position->y.value; });
    for (std::size_t i = 0; i < widths.size(); ++i) {
        CHECK(findings[i].length->value.value == Approx(3.6).margin(0.06));
        CHECK(findings[i].width->value.value == Approx(widths[i]).margin(0.012));
    }
}

}  // namespace
}  // namespace panelcheck::testing
