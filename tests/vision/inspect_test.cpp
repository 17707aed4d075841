#include <random>

#include <catch2/catch.hpp>
#include <opencv2/imgproc.hpp>

#include "tests/vision/scene.h"
#include "vision/focus.h"

namespace panelcheck::testing {
namespace {

using Cause = vision::UnusableCapture::Cause;

std::optional<Cause> refusal_of(const Scene& scene, const vision::Capture& capture) {
    try {
        vision::inspect(capture, scene.recipe);
    } catch (const vision::UnusableCapture& refusal) {
        return refusal.cause();
    }
    return std::nullopt;
}

Scene faulty_scene() {
    Scene scene;
    scene.gain(3, 4) = 0;
    scene.add(oval({4, 3}, 0.3, 0.3), dust);
    scene.add(oval({2, 2}, 0.2, 0.2), dark_emitter);
    return scene;
}

void check_faults(const Judgement& judgement) {
    REQUIRE(kinds_of(judgement.findings) == "dead_pixel display_spot surface_spot");
    CHECK(judgement.findings[0].diameter->value.value == Approx(0.2).margin(0.01));
    CHECK(judgement.findings[1].col == 4);
    CHECK(judgement.findings[1].row == 3);
    CHECK(cv::norm(vision::bare(*judgement.findings[2].position) - cv::Point2d(4, 3)) < 0.01);
}

TEST_CASE("A capture that cannot be judged is refused with its cause, the display alive or dead", "[inspect]") {
    const auto [cause, spoil] = GENERATE(table<Cause, std::function<void(Scene&)>>(
        {{Cause::out_of_focus, [](Scene& scene) { scene.rig.blur_px = 2.8; }},
         {Cause::out_of_focus, [](Scene& scene) { scene.rig.blur_px = 7; }},
         {Cause::out_of_focus, [](Scene& scene) { scene.rig.blur_px = 5, scene.gain.setTo(0); }},
         {Cause::overexposed, [](Scene& scene) { scene.rig.white = 1.3; }},
         {Cause::empty_nest, [](Scene& scene) { scene.present = false; }},
         {Cause::cut_off, [](Scene& scene) { scene.rig.shift_mm = {0, 1.8}; }},
         {Cause::cut_off, [](Scene& scene) { scene.rig.shift_mm = {3.3, 0}; }},
         {Cause::cut_off, [](Scene& scene) {
              scene.rig.shift_mm = {-2, 0}, scene.gain.setTo(0);
          }}}));
    Scene scene;
    spoil(scene);
    CHECK(refusal_of(scene, scene.photograph()) == cause);
}

TEST_CASE("A module that lies the wrong way is the station's fault", "[inspect]") {
    const Scene scene;
    vision::Capture capture = scene.photograph();
    capture.rotation_deg = GENERATE(90, 180);
    CHECK(refusal_of(scene, capture) == Cause::wrong_module);
}

TEST_CASE("Without any one frame a good module does not pass, and the rest is still checked", "[inspect]") {
    static const Scene good;
    static const Scene faulty = faulty_scene();
    static const std::array captures{good.photograph(), faulty.photograph()};
    const int absent = GENERATE(range(0, 7));
    std::array<vision::Capture, 2> partial = captures;
    for (vision::Capture& capture : partial) {
        capture.frames.erase(capture.frames.begin() + absent);
    }
    const Judgement judgement = good.judge(partial[0]);
    CHECK(judgement.verdict == Verdict::review);
    CHECK(judgement.not_checked.size() == 1);
    CHECK(judgement.findings.empty());
    check_faults(faulty.judge(partial[1]));
}

TEST_CASE("The lights alone show the glass and say nothing of the display", "[inspect]") {
    const Scene scene = faulty_scene();
    vision::Capture capture;
    capture.frames = {scene.photograph(GENERATE(Light::bright_field, Light::dark_field))};
    CHECK(kinds_of(scene.judge(capture).findings) == "surface_spot");
}

TEST_CASE("A light that stays off holds a module back", "[inspect]") {
    const Scene scene;
    vision::Capture capture = scene.photograph();
    capture.frames.at(GENERATE(5, 6)).image = capture.frames[1].image;
    const Judgement judgement = scene.judge(capture);
    CHECK(judgement.verdict == Verdict::review);
    CHECK_THAT(judgement.not_checked.at(0), Catch::Contains("check that the light comes on"));
}

TEST_CASE("A frame under the other light is the station's fault, and hides no chip", "[inspect]") {
    Scene scene;
    scene.add(oval({2, -1.6}, 1.8, 1.4), fracture);
    vision::Capture capture = scene.photograph();
    const auto [bright, dark] = GENERATE(table<int, int>({{6, 5}, {5, 5}, {6, 6}}));
    const std::vector<vision::Frame> taken = capture.frames;
    capture.frames[5].image = taken[bright].image;
    capture.frames[6].image = taken[dark].image;
    CHECK(refusal_of(scene, capture) == Cause::wrong_light);
}

TEST_CASE("A coarse camera cannot pass a module, but fails one that it can see is bad", "[inspect]") {
    Scene scene;
    const double shrink = GENERATE(2, 3, 5);
    const auto judge_coarsely = [&] {
        vision::Capture capture = scene.photograph();
        for (vision::Frame& frame : capture.frames) {
            cv::resize(frame.image, frame.image, {}, 1 / shrink, 1 / shrink, cv::INTER_AREA);

            frame.image.at<std::uint8_t>(
                cv::Point((scene.centre_of(16, 12) + cv::Point2d(2.5, 2.5)) / 0.012 / shrink)) = 255;
        }
        return scene.judge(capture);
    };
    const Judgement good = judge_coarsely();
    CHECK(kinds_of(good.findings).empty());
    CHECK(good.verdict == Verdict::review);
    scene.gain.row(7).setTo(0);
    CHECK(judge_coarsely().verdict == Verdict::fail);
}

TEST_CASE("Turned, coloured and gamma-coded frames give the same findings", "[inspect]") {
    const Scene scene = faulty_scene();
    vision::Capture capture = scene.photograph();
    const int turns = GENERATE(1, 2, 3);
    capture.rotation_deg = 90 * turns;
    capture.encoding = turns == 1 ? vision::Encoding::linear : vision::Encoding::srgb;
    cv::Mat1b srgb(1, 256);
    for (int code = 0; code < 256; ++code) {
        srgb(code) =
            cv::saturate_cast<std::uint8_t>(code == 0 ? 0 : 255 * (1.055 * std::pow(code / 255.0, 1 / 2.4) - 0.055));
    }
    for (vision::Frame& frame : capture.frames) {
        cv::rotate(frame.image.clone(), frame.image, turns - 1);
        if (turns != 2) {
            cv::merge(std::vector<cv::Mat>{frame.image * 0.1, frame.image, frame.image * 0.5}, frame.image);
        }
        if (turns != 1) {
            cv::LUT(frame.image, srgb, frame.image);
        }
    }
    check_faults(scene.judge(capture));
}

TEST_CASE("One tilted photo with rough corners shows a patch of wrong colour, and not the shutter's bands",
          "[inspect]") {
    Scene scene;
    scene.rig = {.turn_deg = 0, .hot_pixels = 0};
    scene.recipe.geometry.cols = 64;
    scene.recipe.geometry.glass.x += 6.4_mm;
    scene.gain = cv::repeat(scene.gain, 1, 2);
    const cv::Mat sound = scene.photograph(Pattern::all_on).image;
    scene.gain(cv::Rect(20, 8, 9, 6)) *= 0.3;
    cv::Mat photo;
    cv::merge(std::vector{scene.photograph(Pattern::all_on).image, sound, sound}, photo);
    cv::resize(photo, photo, {}, 0.25, 0.25, cv::INTER_AREA);
    vision::Capture capture;
    std::array<cv::Point2f, 4> square;
    const std::array<cv::Point, 4> cells{{{0, 0}, {63, 0}, {63, 23}, {0, 23}}};
    std::transform(cells.begin(), cells.end(), square.begin(),
                   [&](cv::Point cell) { return (scene.centre_of(cell.x, cell.y) + cv::Point2d(2.5, 2.5)) / 0.048; });
    const std::array<cv::Point2f, 4> tilted{{{60, 40}, {290, 75}, {275, 160}, {45, 130}}};
    cv::warpPerspective(photo.clone(), photo, cv::getPerspectiveTransform(square.data(), tilted.data()), {340, 220});
    photo.rowRange(115, 220) *= 0.65;
    capture.corners = {{{63, 36}, {285, 78}, {279, 164}, {41, 127}}};
    capture.frames = {{photo, Pattern::all_on}};
    const Judgement judgement = scene.judge(capture);
    REQUIRE(kinds_of(judgement.findings) == "mura");
    CHECK(cv::norm(vision::bare(*judgement.findings[0].position) - scene.centre_of(24, 10)) < 0.3);
}

TEST_CASE("Frames give the same findings in any order", "[inspect][threads]") {
    Scene scene = faulty_scene();
    scene.gain.row(0) *= GENERATE(0, 1);
    vision::Capture capture = scene.photograph();
    const std::vector<Finding> first = vision::inspect(capture, scene.recipe).findings;
    CHECK(first.size() >= 3);
    std::mt19937 chance(1);
    for (int round = 0; round < 3; ++round) {
        std::shuffle(capture.frames.begin(), capture.frames.end(), chance);
        CHECK(vision::inspect(capture, scene.recipe).findings == first);
    }
}

TEST_CASE("Frames that do not belong together are bad input", "[inspect]") {
    const Scene scene;
    vision::Inspector inspector({}, scene.recipe);
    CHECK_THROWS_AS(inspector.finish(), InputError);
    const cv::Mat image = cv::Mat::zeros(64, 64, CV_8U);
    inspector.add({image, Light::dark_field});
    CHECK_THROWS_AS(inspector.add({image, Light::dark_field}), InputError);
    CHECK_THROWS_AS(inspector.add({image.rowRange(0, 60), Pattern::all_on}), InputError);
    CHECK_THROWS_AS(inspector.add({cv::Mat::zeros(64, 64, CV_32F), Pattern::all_on}), InputError);
    CHECK_THROWS_AS(inspector.add({image, Picture(3, 3)}), InputError);
}

TEST_CASE("No picture of nonsense passes or crashes", "[inspect]") {
    const Scene scene;
    cv::RNG chance(11);
    for (int round = 0; round < 60; ++round) {
        vision::Capture capture;
        const cv::Size size(chance.uniform(32, 500), chance.uniform(32, 500));
        if (round % 3 == 0) {
            capture.corners = {{{-3.0 + round, 5},
                                {size.width - 9.0, 1.0 * round},
                                {size.width - 5.0, size.height - 8.0},
                                {4, size.height - 2.0}}};
        }
        for (const vision::Subject& subject : std::initializer_list<vision::Subject>{
                 Pattern::all_on, Pattern::flag, Light::bright_field, Light::dark_field}) {
            cv::Mat1b blotches(chance.uniform(1, 60), chance.uniform(1, 60));
            chance.fill(blotches, cv::RNG::UNIFORM, 0, chance.uniform(1, 256));
            cv::copyMakeBorder(blotches.clone(), blotches, round % 7, round % 7, round % 7, round % 7,
                               cv::BORDER_CONSTANT, 0);
            cv::resize(blotches, capture.frames.emplace_back(vision::Frame{{}, subject}).image, size, 0, 0, round % 2);
        }
        INFO(round);
        CHECK((refusal_of(scene, capture) || scene.judge(capture).verdict != Verdict::pass));
    }
}

TEST_CASE("A calibration takes out what the capture cannot: a lens's shadow and a cluster of hot pixels", "[inspect]") {
    const Scene scene;
    vision::Capture capture = scene.photograph();
    const cv::Size size = capture.frames[0].image.size();
    cv::Mat1f shadow(size);
    shadow.forEach([](float& value, const int* at) {
        value = static_cast<float>(1 - 0.45 * std::exp(-std::pow(std::hypot(at[0] - 400, at[1] - 400) / 130, 2)));
    });
    cv::Mat1b hot(size, 0);
    hot(cv::Rect(600, 300, 4, 4)).setTo(80);
    const auto through_camera = [&](const cv::Mat& image) {
        cv::Mat seen;
        cv::multiply(image, shadow, seen, 1, CV_8U);
        return cv::Mat(seen + hot);
    };
    for (vision::Frame& frame : capture.frames) {
        frame.image = through_camera(frame.image);
    }
    CHECK(scene.judge(capture).findings.size() >= 2);
    const vision::Calibration calibration =
        vision::build_calibration({through_camera(cv::Mat1b(size, 4))}, {through_camera(cv::Mat1b(size, 180))}, 8);
    CHECK(kinds_of(vision::inspect(capture, scene.recipe, &calibration).findings).empty());
}

TEST_CASE("The focus figure follows the blur in any frame", "[focus]") {
    Scene scene;
    scene.rig.blur_px = GENERATE(0.8, 2.0, 5.0);
    const double blur = std::sqrt(scene.rig.blur_px * scene.rig.blur_px + 0.25);
    CHECK(vision::focus_blur_px(scene.photograph(Pattern::all_on).image).value() == Approx(blur).epsilon(0.25));
    CHECK(vision::focus_blur_px(scene.photograph(Light::bright_field).image).value() == Approx(blur).epsilon(0.25));
    CHECK(!vision::focus_blur_px(scene.photograph(Pattern::all_off).image));
}

}  // namespace
}  // namespace panelcheck::testing
