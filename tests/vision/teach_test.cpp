#include "vision/teach.h"

#include <catch2/catch.hpp>

#include "recipes/criteria/judge.h"
#include "tests/support/scratch.h"
#include "tests/vision/scene.h"

namespace panelcheck::testing {
namespace {

const cv::Point2d old_speck(330, 420);
const cv::Point2d learnt_spot(4.5, 1.2);

/// A module with tracks, print and a drop of resin, under a black film. Its seed moves the resin and the module.
Scene built_scene(int seed, double bare_edge_mm = -0.1) {
    Scene scene;
    cv::RNG chance(100 + seed);
    scene.polarizer = 0.3;
    scene.rig.turn_deg = chance.uniform(-1.0, 1.0);
    scene.rig.shift_mm = cv::Point2d(std::cos(seed), std::sin(seed)) * 0.25;
    for (int track = 0; track < 8; ++track) {
        scene.add(stroke({-0.15, 0.4 * track}, 1.85, 2.5, 0.02), {1, 1.2, 0.1});
    }
    scene.add(stroke({5.5, 5.8}, 0.7, 0.8, 0.08), {1, 1.3, 0.25});
    scene.add(oval({1.5 + chance.uniform(-0.12, 0.12), 5.75}, 2 + chance.uniform(-0.1, 0.1), 0.45), {1, 0.5, 0.05});
    scene.add(stroke({-1.6 + bare_edge_mm, 6.5}, 0, 0.9 - bare_edge_mm, 1), {1, 0.5, 0.02});
    return scene;
}

void shade(vision::Capture& capture, cv::Point2d pixel, double share, int radius = 10) {
    const int reach = 3 * radius;
    for (vision::Frame& frame : capture.frames) {
        for (int i = 0; i < 4 * reach * reach; ++i) {
            const cv::Point off(i % (2 * reach) - reach, i / (2 * reach) - reach);
            auto& level = frame.image.at<std::uint8_t>(cv::Point(pixel) + off);
            level = cv::saturate_cast<std::uint8_t>(level * (1 - share / (1 + std::pow(cv::norm(off) / radius, 6))));
        }
    }
}

vision::Capture to_teach_from(const Scene& scene) {
    vision::Capture capture{{},
                            {scene.photograph(Pattern::all_on), scene.photograph(Light::bright_field),
                             scene.photograph(Light::dark_field)}};
    shade(capture, old_speck, 0.25);
    return capture;
}

/// Taught once, from six modules of which the third has a spot.
struct School {
    School() {
        vision::Teacher teacher(recipe, nullptr);
        for (int seed = 0; seed < 6; ++seed) {
            Scene scene = built_scene(seed);
            if (seed == 2) {
                scene.add(oval(learnt_spot, 0.3, 0.3), dust);
            }
            teacher.add("unit " + std::to_string(seed), captures.emplace_back(to_teach_from(scene)));
        }
        taught = teacher.learn();
        left_out = teacher.left_out(taught);
    }

    Judgement judge(const vision::Capture& capture) const {
        const vision::Inspection inspection = vision::inspect(capture, recipe, nullptr, &taught);
        return judge_findings(inspection.findings, recipe, inspection.gaps);
    }
    Judgement judge(const Scene& scene) const {
        vision::Capture capture = scene.photograph();
        shade(capture, old_speck, 0.25);
        return judge(capture);
    }

    Recipe recipe = Scene().recipe;
    std::vector<vision::Capture> captures;
    vision::Taught taught;
    std::vector<vision::LeftOut> left_out;
};

const School& school() {
    static const School once;
    return once;
}

TEST_CASE("A module as it is built fails untaught, with advice, and passes taught", "[teach]") {
    const Scene scene = built_scene(GENERATE(10, 11));
    const Judgement untaught = scene.judge();
    CHECK(untaught.verdict != Verdict::pass);
    CHECK_THAT(untaught.not_checked.back(), Catch::Contains("panelcheck teach"));
    const Judgement taught = school().judge(scene);
    CHECK(kinds_of(taught.findings).empty());
    CHECK(taught.verdict == Verdict::pass);
}

TEST_CASE("A blemish of a taught module is named, and not learnt", "[teach]") {
    REQUIRE(school().left_out.size() == 1);
    CHECK(school().left_out[0].module == "unit 2");
    Scene scene = built_scene(12);
    scene.add(oval(learnt_spot, 0.3, 0.3), dust);
    const Judgement judgement = school().judge(scene);
    REQUIRE(kinds_of(judgement.findings) == "surface_spot");
    CHECK(judgement.findings[0].diameter->value.value == Approx(0.3).margin(0.02));
}

TEST_CASE("Damage is found over the tracks, beside the resin and along a margin", "[teach]") {
    const auto [outline, look, kind] = GENERATE(table<Outline, Look, std::string>({
        {oval({-0.5, 2.2}, 0.3, 0.3), dust, "surface_spot"},
        {stroke({-1.6, 2}, 0.2, 1.4, 0.03), {1, 0.5, 0.6}, "crack"},
        {stroke({2.9, 7.2}, -CV_PI / 2, 1.7, 0.03), {1, 0.5, 0.6}, "crack"},
        {stroke({-1.6, -0.5}, 0, 9.5, 0.03), {1, 0.5, 0.6}, "crack"},
        {oval({3, -1.6}, 2, 1.8), fracture, "edge_chip"},
    }));
    Scene scene = built_scene(13);
    scene.add(outline, look);
    CHECK(kinds_of(school().judge(scene).findings) == kind);
}

TEST_CASE("Resin that stops short of the glass's edge leaves no chip and no crack", "[teach]") {
    Scene scene = built_scene(15, 0.15);
    CHECK(kinds_of(school().judge(scene).findings).empty());
}

TEST_CASE("A speck that is wider than the modules' moves is learnt whole", "[teach][slow]") {
    const cv::Point2d place(520, 330);
    vision::Teacher teacher(school().recipe, nullptr);
    for (vision::Capture capture : school().captures) {
        for (vision::Frame& frame : capture.frames) {
            frame.image = frame.image.clone();
        }
        shade(capture, place, 0.35, 36);
        teacher.add("unit " + std::to_string(teacher.count()), capture);
    }
    const cv::Mat1f window = vision::window_of(teacher.learn().specks, school().taught.frame);
    CHECK(window(cv::Point(place / vision::bin_px)) == Approx(0.65).margin(0.08));
}

TEST_CASE("A speck on the window fails no module, be it new or cleaned away", "[teach]") {
    REQUIRE(school().taught.specks.size() == 1);
    CHECK(school().taught.specks[0].passes_at(old_speck) == Approx(0.75).margin(0.03));
    vision::Capture capture = built_scene(14).photograph();
    const Judgement cleaned = school().judge(capture);
    CHECK(kinds_of(cleaned.findings).empty());
    CHECK(cleaned.verdict == Verdict::pass);
    shade(capture, {560, 330}, 0.3);
    const Judgement dirty = school().judge(capture);
    CHECK(kinds_of(dirty.findings).empty());
    CHECK(dirty.verdict == Verdict::review);
    CHECK_THAT(dirty.not_checked.back(), Catch::Contains("clean the window"));
}

TEST_CASE("Teaching is refused where it cannot be trusted", "[teach]") {
    const std::vector<vision::Capture>& captures = school().captures;
    vision::Teacher teacher(school().recipe, nullptr);
    for (int i = 0; i < 2; ++i) {
        teacher.add("unit " + std::to_string(i), captures[i]);
    }
    CHECK_THROWS_WITH(teacher.learn(), Catch::Contains("too few"));
    CHECK_THROWS_WITH(teacher.add("unit 0", captures[0]), Catch::Contains("given twice"));
    CHECK_THROWS_WITH(teacher.add("unlit", {{}, {captures[0].frames[0]}}), Catch::Contains("no bright_field frame"));
    SECTION("placements that are alike") {
        for (int i = 2; i < 6; ++i) {
            teacher.add("unit " + std::to_string(i), captures[0]);
        }
        CHECK_THROWS_WITH(teacher.learn(), Catch::Contains("5 of the 6 modules lay within"));
    }
    SECTION("two types") {
        for (int i = 2; i < 5; ++i) {
            teacher.add("unit " + std::to_string(i), captures[i]);
        }
        Scene other = built_scene(5);
        other.polarizer = 0.7;
        teacher.add("the odd one", to_teach_from(other));
        CHECK_THROWS_WITH(teacher.learn(), Catch::Contains("two types") && Catch::Contains("the rest: the odd one."));
    }
}

TEST_CASE("What was taught is stored whole, and is refused for another recipe or camera", "[teach]") {
    const Scratch scratch;
    vision::Taught written = school().taught;
    vision::write_taught(scratch.folder(), written);
    const vision::Taught read = vision::read_taught(scratch.folder());
    CHECK(read.version == written.version);
    CHECK(read.modules == written.modules);
    CHECK(cv::norm(read.dark.grain, written.dark.grain, cv::NORM_INF) < 1e-4);
    vision::Capture capture = school().captures[0];
    CHECK(kinds_of(vision::inspect(capture, school().recipe, nullptr, &read).findings).empty());

    CHECK_THROWS_WITH(vision::inspect(capture, Scene("usmp-p005").recipe, nullptr, &read),
                      Catch::Contains("is for the recipe rex012864a"));
    for (vision::Frame& frame : capture.frames) {
        frame.image = frame.image.colRange(8, frame.image.cols);
    }
    CHECK_THROWS_WITH(vision::inspect(capture, school().recipe, nullptr, &read),
                      Catch::Contains("Teach with the camera"));
    scratch.write("taught_window.png", scratch.read("taught_dark_field.png"));
    CHECK_THROWS_WITH(vision::read_taught(scratch.folder()), Catch::Contains("damaged"));
}

TEST_CASE("Glass that is not of the taught type gets no findings, and no pass", "[teach]") {
    Scene scene = built_scene(15);
    scene.add(oval({3, 2}, 5, 3), {1, 2, 0.2});
    const Judgement judgement = school().judge(scene);
    CHECK(judgement.verdict == Verdict::review);
    CHECK_THAT(judgement.not_checked.at(0), Catch::Contains("does not look like what was taught"));
}

TEST_CASE("An area that the recipe leaves out is listed, and hides nothing beside it", "[teach]") {
    Scene scene;
    scene.recipe.geometry.not_inspected = {{"the film's tab", {-2.0_mm, 1.0_mm, -0.2_mm, 3.0_mm}}};
    scene.strangers.push_back({{stroke({-2.4, 2}, 0, 1.9, 1.5)}, {1, 0.3, 0.3}});
    const Judgement judgement = scene.judge();
    CHECK(judgement.verdict == Verdict::pass);
    CHECK_THAT(judgement.not_checked.at(0), Catch::StartsWith("the film's tab: the glass from (-2.0, 1.0)"));
    scene.add(oval({0.3, 2}, 0.3, 0.3), dust);
    CHECK(kinds_of(scene.judge().findings) == "surface_spot");
}

}  // namespace
}  // namespace panelcheck::testing
