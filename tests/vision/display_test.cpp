#include <catch2/catch.hpp>
#include <opencv2/imgproc.hpp>

#include "tests/vision/scene.h"

namespace panelcheck::testing {
namespace {

const Finding& sole_finding(const Judgement& judgement, FindingKind kind) {
    REQUIRE(kinds_of(judgement.findings) == name_of(kind));
    return judgement.findings[0];
}

TEST_CASE("A good module passes with no finding, at the ends of the rig's range", "[display]") {
    Scene scene("elw1301bap");
    scene.rig = GENERATE(Rig{}, Rig{0.012, -3, {0.4, -0.4}, 1.45, 0.25, 0.25, 12, 100},
                         Rig{0.0118, 0, {}, 0.5, 0.62, 0, 16, 100});
    const Judgement judgement = scene.judge();
    CHECK_THAT(kinds_of(judgement.findings), Catch::Equals(""));
    CHECK(judgement.verdict == Verdict::pass);
}

TEST_CASE("The grid gives the scale, the place, the blur and the signal", "[display]") {
    Scene scene;
    scene.rig.turn_deg = 0;
    scene.rig.vignetting = 0;
    vision::Capture capture = scene.photograph();
    capture.camera_pixel = 0.0122_mm;
    const vision::Inspection inspection = vision::inspect(capture, scene.recipe);
    CHECK(inspection.mapping.camera_pixel({}).value == Approx(0.012).epsilon(0.001));
    const double corner = (0.9 + 1.6) / 0.012 - 0.5;
    CHECK(cv::norm(inspection.mapping.to_pixel({}) - cv::Point2d(corner, corner)) < 0.2);
    CHECK(inspection.blur_px.value() == Approx(std::sqrt(0.81 + 1 / 12.0)).epsilon(0.05));
    REQUIRE(inspection.signals.size() == 5);
    CHECK(inspection.signals[2].lit == Approx(0.5).margin(0.01));
    CHECK(inspection.signals[2].unlit == Approx(0).margin(0.005));
}

TEST_CASE("Each faulty pixel is found in its place, at the border too", "[display]") {
    Scene scene;
    scene.gain(0, 31) = 0;
    scene.gain(5, 7) = 0.5F;
    scene.gain(23, 0) = 1.6F;
    scene.wiring = [](cv::Mat1f& lit) { lit(12, 20) = std::max(lit(12, 20), 0.3F); };
    const Judgement judgement = scene.judge();
    REQUIRE(kinds_of(judgement.findings) == "bright_pixel dead_pixel dim_pixel stuck_pixel");
    for (const Finding& finding : judgement.findings) {
        if (finding.kind == FindingKind::stuck_pixel) {
            CHECK(cv::Point(*finding.col, *finding.row) == cv::Point(20, 12));
        } else {
            CHECK(finding.ratio.value_or(Measured<double>{}).value ==
                  Approx(scene.gain(*finding.row, *finding.col)).margin(0.03));
        }
    }
}

TEST_CASE("A missing line at a side is told from one at the opposite side", "[display]") {
    Scene scene;
    const int col = GENERATE(0, 31);
    scene.gain.col(col).setTo(0);
    CHECK(sole_finding(scene.judge(), FindingKind::missing_line).col == col);
}

TEST_CASE("A line that is dead from a break on is one missing line", "[display]") {
    Scene scene;
    scene.gain.row(9).colRange(14, 32).setTo(0);
    CHECK(sole_finding(scene.judge(), FindingKind::missing_line).row == 9);
}

TEST_CASE("A line is judged by the recipe's own step, and goes to review at it", "[display]") {
    const auto [gain, verdict] =
        GENERATE(table<double, Verdict>({{0.92, Verdict::fail}, {1.05, Verdict::review}, {0.97, Verdict::pass}}));
    Scene scene("elw1301bap");
    scene.gain.row(10) *= gain;
    CHECK(scene.judge().verdict == verdict);
}

TEST_CASE("A bank of dim lines is those lines and no patch", "[display]") {
    Scene scene;
    scene.gain.colRange(8, 14) *= 0.6;
    const Judgement judgement = scene.judge();
    CHECK(kinds_of(judgement.findings) == "dim_line dim_line dim_line dim_line dim_line dim_line");
}

TEST_CASE("Shorted lines are one finding, whether the lit or the dark one wins", "[display]") {
    Scene scene;
    const bool lit_wins = GENERATE(true, false);
    scene.wiring = [lit_wins](cv::Mat1f& lit) {
        const cv::Mat both = lit_wins ? cv::max(lit.col(4), lit.col(5)) : cv::min(lit.col(4), lit.col(5));
        both.copyTo(lit.col(4));
        both.copyTo(lit.col(5));
    };
    CHECK(sole_finding(scene.judge(), FindingKind::line_short).col == 4);
}

void miswire(Scene& scene, const std::string& fault, bool columns, int line, int partner) {
    scene.wiring = [=](cv::Mat1f& lit) {
        cv::Mat one = columns ? lit.col(line) : lit.row(line);
        cv::Mat other = columns ? lit.col(partner) : lit.row(partner);
        const cv::Mat told = one.clone();
        if (fault == "swapped") {
            other.copyTo(one);
            told.copyTo(other);
        } else {
            one = fault == "lit wins" ? cv::max(told, other) : cv::min(told, other);
            one.copyTo(other);
        }
    };
}

TEST_CASE("A short between any two lines is found at the lower, and a swap is a wrong picture", "[display]") {
    Scene scene;
    const std::string fault = GENERATE("lit wins", "dark wins", "swapped");
    const bool columns = GENERATE(true, false);
    const auto [line, partner] = GENERATE(table<int, int>({{19, 21}, {3, 17}, {0, 23}, {2, 18}}));
    miswire(scene, fault, columns, line, partner);
    const Judgement judgement = scene.judge();
    INFO(fault << ", " << line << " and " << partner);
    if (fault == "swapped") {
        sole_finding(judgement, FindingKind::wrong_display);
    } else {
        const Finding& finding = sole_finding(judgement, FindingKind::line_short);
        CHECK((columns ? finding.col : finding.row) == line);
    }
}

TEST_CASE("The flag of an older recipe still fails lines two apart that are shorted or swapped", "[display]") {
    Scene scene;
    const bool columns = GENERATE(true, false);
    miswire(scene, GENERATE("lit wins", "dark wins", "swapped"), columns, columns ? 25 : 19, columns ? 27 : 21);
    vision::Capture capture = scene.photograph();
    capture.frames[4] = scene.photograph(Pattern::flag);
    const Judgement judgement = scene.judge(capture);
    CHECK_THAT(kinds_of(judgement.findings), Catch::Equals("line_short") || Catch::Equals("wrong_display"));
    CHECK(judgement.verdict == Verdict::fail);
}

TEST_CASE("Dots with rounded corners add nothing to a spot", "[display]") {
    Scene scene;
    scene.dot_rounding = 0.045;
    scene.rig.blur_px = GENERATE(0.6, 1.3);
    scene.add(oval(scene.centre_of(9, 7) + cv::Point2d(0.03, 0.02), 0.14, 0.14), dark_emitter);
    const Judgement judgement = scene.judge();
    CHECK(sole_finding(judgement, FindingKind::display_spot).diameter->value.value == Approx(0.14).margin(0.015));
}

TEST_CASE("A wrong picture is one finding", "[display]") {
    Scene scene;
    scene.wiring = GENERATE(
        as<std::function<void(cv::Mat1f&)>>(), [](cv::Mat1f& lit) { cv::flip(lit.clone(), lit, 1); },
        [](cv::Mat1f& lit) { cv::repeat(lit, 2, 1).rowRange(2, 26).copyTo(lit); },
        [](cv::Mat1f& lit) { lit = 1 - lit; }, [](cv::Mat1f& lit) { lit.setTo(1); },
        [](cv::Mat1f& lit) { lit.rowRange(0, 12).setTo(0); });
    sole_finding(scene.judge(), FindingKind::wrong_display);
}

TEST_CASE("Greys must come in their order", "[display]") {
    Scene scene;
    vision::Capture capture = scene.photograph();
    capture.frames.push_back(scene.photograph(Pattern::grey_ramp));
    CHECK(scene.judge(capture).verdict == Verdict::pass);
    scene.wiring = [](cv::Mat1f& lit) { lit.setTo(1, lit > 0); };
    capture.frames.back() = scene.photograph(Pattern::grey_ramp);
    sole_finding(scene.judge(capture), FindingKind::wrong_display);
}

TEST_CASE("A dead display's glass is still inspected", "[display]") {
    Scene scene;
    scene.gain.setTo(0);
    scene.add(oval({2, 3}, 0.3, 0.3), dust);
    const Judgement judgement = scene.judge();
    REQUIRE(kinds_of(judgement.findings) == "no_display surface_spot");
    CHECK(cv::norm(vision::bare(*judgement.findings[1].position) - cv::Point2d(2, 3)) < 0.02);
}

TEST_CASE("A patch that fades is one mura", "[display]") {
    Scene scene;
    for (int row = 0; row < scene.gain.rows; ++row) {
        for (int col = 0; col < scene.gain.cols; ++col) {
            const double away = cv::norm(scene.centre_of(col, row) - cv::Point2d(2.2, 2));
            scene.gain(row, col) *= static_cast<float>(1 - 0.5 * std::exp(-away * away / 2 / 0.36));
        }
    }
    const Judgement judgement = scene.judge();
    const Finding& mura = sole_finding(judgement, FindingKind::mura);
    CHECK(mura.ratio->value == Approx(0.5).margin(mura.ratio->uncertainty));
    CHECK(mura.diameter->value.value == Approx(2.355 * 0.6).margin(mura.diameter->uncertainty.value));
}

TEST_CASE("Small dots are a finding of pixel size", "[display]") {
    Scene scene("usmp-p005");
    scene.dot_scale = GENERATE(0.7, 0.58);
    const Judgement judgement = scene.judge();
    CHECK(sole_finding(judgement, FindingKind::pixel_size).ratio->value == Approx(scene.dot_scale).margin(0.02));
    CHECK(judgement.verdict == Verdict::fail);
}

TEST_CASE("A spot is one spot wherever it lies on the dots, dark or bright", "[display]") {
    const auto [centre, diameter, lit] = GENERATE(table<cv::Point2d, double, double>({{{2.1875, 1.9675}, 0.11, 0.1},
                                                                                      {{2.0875, 1.8775}, 0.13, 0.3},
                                                                                      {{2.0875, 1.8775}, 0.3, 0.02},
                                                                                      {{3, 2}, 1.1, 0.2},
                                                                                      {{3, 2}, 0.24, 1.6}}));
    Scene scene;
    scene.add(oval(centre, 1.1 * diameter, 0.9 * diameter, 0.5), {lit});
    const Judgement judgement = scene.judge();
    const Finding& spot = sole_finding(judgement, FindingKind::display_spot);
    CHECK(spot.diameter->value.value == Approx(diameter).margin(spot.diameter->uncertainty.value));
    CHECK(spot.diameter->uncertainty < 0.025_mm);
    CHECK(cv::norm(vision::bare(*spot.position) - centre) < 0.012);
}

TEST_CASE("A speck beside a dead pixel does not turn it into a spot", "[display]") {
    Scene scene;
    scene.gain(10, 10) = 0;
    scene.add(oval(scene.centre_of(11, 10) + cv::Point2d(0.03, 0), 0.05, 0.05), dark_emitter);
    CHECK(kinds_of(scene.judge().findings) == "dead_pixel display_spot");
}

TEST_CASE("A curved display line is measured along its curve", "[display]") {
    Scene scene;
    scene.add(stroke({1, 1}, 0.1, 3, 0.04, 1.2), dark_emitter);
    const Judgement judgement = scene.judge();
    const Finding& line = sole_finding(judgement, FindingKind::display_line);
    CHECK(line.length->value.value == Approx(3).margin(0.05));
    CHECK(line.width->value.value == Approx(0.04).margin(0.006));
}

}  // namespace
}  // namespace panelcheck::testing
