#include <array>

#include <catch2/catch.hpp>

#include "tests/vision/scene.h"

// Faults far past any limit, in shapes that are no plain spot, line or ring. Their findings may be named and parted in
// more than one way, but the module must not pass.

namespace panelcheck::testing {
namespace {

constexpr double line_width = 0.07;

cv::Point2d toward(double angle) {
    return {std::cos(angle), std::sin(angle)};
}

struct Vandal {
    explicit Vandal(int seed) : chance(seed * 7919 + 1) {
        scene.rig.blur_px = between(0.6, 1.4);
        centre = {between(2.5, 4), between(1.8, 2.5)};
        heading = between(0, 2 * CV_PI);
        look = std::array{scuff, dark_emitter, dust, Look{1, 0.6, 0}, Look{1, 1, 0.3}}.at(seed % 5);
    }

    double between(double low, double high) { return chance.uniform(low, high); }

    void cross() {
        for (int i = 0; i < 2; ++i, heading += between(0.6, 2.5)) {
            scene.add(stroke(centre - toward(heading) * between(0.5, 1.5), heading, 2.8, line_width), look);
        }
    }

    void vee() {
        scene.add(stroke(centre, heading, 1.6, line_width), look);
        scene.add(stroke(centre, heading + between(0.4, 1.6), 1.6, line_width), look);
    }

    void open_ring() {
        const double bend = between(4.4, 5.4);
        const double radius = between(0.9, 1.2);
        scene.add(stroke(centre - toward(heading + CV_PI / 2) * radius, heading, radius * bend, line_width, bend),
                  look);
    }

    void crescent() { scene.add(stroke(centre, heading, 1.5, between(0.27, 0.32), between(3.5, 4.5)), look); }

    void cluster() {
        for (int i = 0; i < 6; ++i) {
            const double diameter = between(0.3, 0.45);
            scene.add(oval(centre + toward(heading + i * 1.05) * between(0.25, 0.6), diameter, diameter), look);
        }
    }

    void close_lines() {
        const cv::Point2d aside = toward(heading + CV_PI / 2) * between(0.1, 0.13);
        for (int i = chance.uniform(2, 6); i > 0; --i) {
            scene.add(stroke(centre - toward(heading) * 1.2 + aside * i, heading, 2.4, line_width), look);
        }
    }

    void fading() {
        const bool across = chance.uniform(0, 2) == 0;
        scene.gain.forEach([&](float& gain, const int* at) {
            const double share = across ? at[1] / (scene.gain.cols - 1.0) : at[0] / (scene.gain.rows - 1.0);
            gain *= static_cast<float>(1 - 0.7 * share);
        });
    }

    void dim_half() {
        const cv::Size size = scene.gain.size();
        const bool left = chance.uniform(0, 2) == 0;
        scene.gain(cv::Rect(0, 0, size.width / (left ? 2 : 1), size.height / (left ? 1 : 2))) *= between(0.5, 0.65);
    }

    cv::RNG chance;
    Scene scene;
    cv::Point2d centre;
    double heading = 0;
    Look look;
};

TEST_CASE("A gross fault fails a module, whatever its shape", "[surface][slow]") {
    const auto [name, harm] = GENERATE(table<std::string, void (Vandal::*)()>({{"cross", &Vandal::cross},
                                                                               {"vee", &Vandal::vee},
                                                                               {"open ring", &Vandal::open_ring},
                                                                               {"crescent", &Vandal::crescent},
                                                                               {"cluster", &Vandal::cluster},
                                                                               {"close lines", &Vandal::close_lines},
                                                                               {"fading", &Vandal::fading},
                                                                               {"dim half", &Vandal::dim_half}}));
    const int seed = GENERATE(range(0, 10));
    Vandal vandal(seed);
    (vandal.*harm)();
    const Judgement judgement = vandal.scene.judge();
    INFO(name << ", seed " << seed << ": " << kinds_of(judgement.findings));
    CHECK(judgement.verdict == Verdict::fail);
}

TEST_CASE("A stain or a bubble may be most of the display", "[surface][slow]") {
    Scene scene;
    Geometry& geometry = scene.recipe.geometry;
    geometry.cols = 96;
    geometry.rows = 96;
    geometry.glass = {geometry.active_area().width() + 3.2_mm, geometry.active_area().height() + 4.5_mm};
    scene.gain = cv::repeat(scene.gain, 4, 3);
    const cv::Point2d middle = scene.centre_of(48, 48);
    SECTION("a stain") {
        scene.add(oval(middle, 15, 13), GENERATE(Look{1, 0.6, 0}, Look{1, 1, 0.15}));
    }
    SECTION("a bubble") {
        scene.add(stroke(middle - cv::Point2d(0, 7), 0, 14 * CV_PI, 0.035, 2 * CV_PI), {0.95, 0.7, 0.4});
    }
    CHECK(scene.judge().verdict == Verdict::fail);
}

}  // namespace
}  // namespace panelcheck::testing
