#include <catch2/catch.hpp>
#include <opencv2/imgproc.hpp>

#include "tests/vision/scene.h"

namespace panelcheck::testing {
namespace {

/// A hand-held photo of a module on a cluttered desk, with the turn, the slant and the clutter of its seed.
struct Snapshot {
    explicit Snapshot(int seed, bool all_on = false) : chance(seed + 1) {
        scene.recipe.geometry.cols = told.cols;
        scene.recipe.geometry.rows = told.rows;
        scene.recipe.geometry.pitch = {0.2_mm, 0.2_mm};
        scene.recipe.geometry.dot = {0.175_mm, 0.175_mm};
        told.setTo(all_on ? 255 : 0);
        cv::putText(told, "Hi 42", {1, 12}, cv::FONT_HERSHEY_PLAIN, 1, 255);
        told(cv::Rect(6, 16, 52, 16)).setTo(255);
        told.convertTo(lit, CV_32F, 1 / 255.0);
    }

    vision::Capture take(bool with_corners) {
        constexpr int fine = 8;  // drawn pixels to a cell
        constexpr int margin = 8 * fine;
        cv::Mat1f dot(fine, fine, 0.0F);
        dot(cv::Rect(0, 0, fine - 1, fine - 1)).setTo(white);
        cv::Mat1f face;
        cv::resize(lit, face, told.size() * fine, 0, 0, cv::INTER_NEAREST);
        face = face.mul(cv::repeat(dot, lit.rows, lit.cols));
        cv::copyMakeBorder(face.clone(), face, margin, margin, margin, margin, cv::BORDER_CONSTANT, 0);
        cv::GaussianBlur(face + 0.02, face, {}, blur_cells * fine);

        cv::Mat1f desk(480, 640, 0.25F);
        for (int i = 0; i < 40; ++i) {
            cv::Point at;
            at.x = chance.uniform(0, desk.cols);
            at.y = chance.uniform(0, desk.rows);
            const double shade = chance.uniform(0.0, 1.0);
            cv::circle(desk, at, chance.uniform(4, 50), shade, i % 2 == 0 ? cv::FILLED : 3);
        }
        const double angle = chance.uniform(-turn, turn);
        const cv::Matx33d view =
            cv::Matx33d(std::cos(angle), -std::sin(angle), 320, std::sin(angle), std::cos(angle), 240, 0, 0, 1) *
            cv::Matx33d(0.6, 0, 0, 0, 0.5, 0, 2e-4, chance.uniform(-3e-4, 3e-4), 1) *
            cv::Matx33d(1, 0, -face.cols / 2.0, 0, 1, -face.rows / 2.0, 0, 0, 1);
        cv::warpPerspective(face, desk, view, desk.size(), cv::INTER_LINEAR, cv::BORDER_TRANSPARENT);
        cv::Mat1f noise(desk.size());
        chance.fill(noise, cv::RNG::NORMAL, 0, 0.005);

        vision::Capture capture;
        Picture picture(told.cols, told.rows);
        picture.levels.assign(told.begin(), told.end());
        capture.frames = {{{}, picture}};
        cv::Mat(desk + noise).convertTo(capture.frames[0].image, CV_8U, 255);
        if (with_corners) {  // each a display pixel or so off
            std::vector<cv::Point2d> corners{{1, -1}, {63, 1}, {64.5, 31}, {-1, 32}};
            for (cv::Point2d& corner : corners) {
                corner = corner * fine + cv::Point2d(margin + 3, margin + 3);
            }
            cv::perspectiveTransform(corners, corners, view);
            std::ranges::copy(corners, capture.corners.emplace().begin());
        }
        return capture;
    }

    Judgement judge(bool with_corners = false) { return scene.judge(take(with_corners)); }

    Scene scene;
    cv::RNG chance;
    cv::Mat1b told = cv::Mat1b(32, 64);
    cv::Mat1f lit;
    double white = 0.7;
    double blur_cells = 0.2;
    double turn = CV_PI;
};

TEST_CASE("A snapshot of a sound module has no finding and does not pass, whatever the phone did", "[snapshot]") {
    const int seed = GENERATE(range(0, 8));
    Snapshot snapshot(seed, seed >= 4);
    if (seed % 4 == 1) {
        snapshot.white = 3;
    } else if (seed % 4 == 2) {
        snapshot.lit.forEach([](float& light, const int* at) { light *= (at[1] + 2 * at[0]) % 40 < 12 ? 0.5F : 1; });
    } else if (seed % 4 == 3) {
        snapshot.lit.rowRange(20, 26).setTo(0);
    }
    const Judgement judgement = snapshot.judge(GENERATE(false, true));
    INFO(seed);
    CHECK(kinds_of(judgement.findings).empty());
    CHECK(judgement.verdict == Verdict::review);
}

TEST_CASE("A snapshot fails a module for light that is plainly missing", "[snapshot]") {
    const auto [kind, dark] = GENERATE(table<std::string, cv::Rect>({{"dead_pixel", {30, 24, 1, 1}},
                                                                     {"missing_line", {20, 0, 1, 32}},
                                                                     {"missing_line", {0, 22, 64, 1}},
                                                                     {"mura", {30, 20, 8, 7}}}));
    Snapshot snapshot(dark.area(), GENERATE(false, true));
    snapshot.turn = 1.2;  // with every pixel lit, which way is up cannot be seen
    snapshot.lit(dark).setTo(0);
    const Judgement judgement = snapshot.judge();
    REQUIRE(kinds_of(judgement.findings) == kind);
    CHECK(judgement.findings[0].col.value_or(dark.x) == dark.x);
    CHECK(judgement.findings[0].row.value_or(dark.y) == dark.y);
    CHECK(judgement.verdict == Verdict::fail);
}

TEST_CASE("A wrong picture fails only where corners say that it is the display", "[snapshot]") {
    Snapshot snapshot(1);
    cv::Mat1b noise(snapshot.told.size());
    snapshot.chance.fill(noise, cv::RNG::UNIFORM, 0, 2);
    noise.convertTo(snapshot.lit, CV_32F);
    CHECK(kinds_of(snapshot.judge(true).findings) == "wrong_display");
    CHECK_THROWS_WITH(snapshot.judge(), Catch::Contains("give its corners"));
}

TEST_CASE("A snapshot of another type of module, or a blurred one, is refused", "[snapshot]") {
    Snapshot snapshot(2, true);
    SECTION("another type") {
        vision::Capture capture = snapshot.take(false);
        capture.frames[0].shows = Pattern::all_on;
        snapshot.scene.recipe.geometry.cols = 128;
        snapshot.scene.recipe.geometry.rows = 64;
        CHECK_THROWS_WITH(snapshot.scene.judge(capture), Catch::Contains("Check the recipe"));
    }
    SECTION("blurred") {
        snapshot.blur_cells = 1.2;
        CHECK_THROWS_WITH(snapshot.judge(true), Catch::Contains("out of focus"));
    }
}

TEST_CASE("A snapshot's blur is judged in the display's pixels", "[snapshot]") {
    Snapshot snapshot(3);
    snapshot.lit(24, 30) = 0;
    vision::Capture capture = snapshot.take(false);
    cv::resize(capture.frames[0].image, capture.frames[0].image, {}, 4, 4, cv::INTER_CUBIC);
    CHECK(kinds_of(snapshot.scene.judge(capture).findings) == "dead_pixel");
}

}  // namespace
}  // namespace panelcheck::testing
