#include <catch2/catch.hpp>

#include "tests/vision/scene.h"
#include "vision/annotate.h"
#include "vision/measure.h"

namespace panelcheck::testing {
namespace {

void check_size(const std::optional<Size>& size, double truth, double most_uncertainty) {
    CHECK(size.value().value.value == Approx(truth).margin(size->uncertainty.value));
    CHECK(size->uncertainty.value < most_uncertainty);
}

Finding only(const Scene& scene, FindingKind kind) {
    const Judgement judgement = scene.judge();
    REQUIRE(kinds_of(judgement.findings) == name_of(kind));
    return judgement.findings[0];
}

TEST_CASE("Dust that shades pixels is one surface spot, with its zone", "[surface]") {
    const auto [centre, zone] = GENERATE(table<cv::Point2d, Zone>(
        {{{2.1, 1.9}, Zone::a}, {{-0.1, 2}, Zone::a}, {{3, -0.6}, Zone::b}, {{3, 5.7}, Zone::c}}));
    Scene scene;
    scene.add(oval(centre, 0.34, 0.26), dust);
    const Finding spot = only(scene, FindingKind::surface_spot);
    check_size(spot.diameter, 0.3, 0.015);
    CHECK(spot.zone == zone);
}

TEST_CASE("A spot is found in either light alone", "[surface]") {
    Scene scene;
    scene.add(oval({3, 2}, 0.11, 0.11), GENERATE(Look{1, 0.6, 0}, Look{1, 1.4, 0}, Look{1, 1, 0.2}));
    check_size(only(scene, FindingKind::surface_spot).diameter, 0.11, 0.015);
}

TEST_CASE("A spot at a limit goes to review", "[surface]") {
    const auto [diameter, verdict] =
        GENERATE(table<double, Verdict>({{0.23, Verdict::pass}, {0.249, Verdict::review}, {0.27, Verdict::fail}}));
    Scene scene;
    scene.add(oval({3, 2}, diameter, diameter), dust);
    CHECK(scene.judge().verdict == verdict);
}

TEST_CASE("A scratch is sized through the blur, at any angle", "[surface]") {
    const auto [heading, bend, width, blur] = GENERATE(table<double, double, double, double>(
        {{-0.02, 0, 0.025, 0.7}, {CV_PI / 2, 0, 0.04, 1.4}, {0.1, 1.3, 0.07, 1}}));
    Scene scene;
    scene.rig.blur_px = blur;
    scene.add(stroke({1, 0.5}, heading, 3.4, width, bend), scuff);
    const Finding scratch = only(scene, FindingKind::scratch);
    check_size(scratch.length, 3.4, 0.06);
    check_size(scratch.width, width, 0.012);
}

TEST_CASE("A broken scratch is one, and two side by side are two", "[surface]") {
    Scene scene;
    const cv::Point2d along(std::cos(0.4), std::sin(0.4));
    for (const auto& [from, length] : {std::pair(0.0, 1.0), {1.3, 0.06}, {1.6, 0.5}, {2.4, 0.6}}) {
        scene.add(stroke(cv::Point2d(1, 1) + along * from, 0.4, length, 0.04), scuff);
    }
    check_size(only(scene, FindingKind::scratch).length, 3, 0.1);
    scene.add(stroke({1, 1.3}, 0.4, 2, 0.04), scuff);
    CHECK(kinds_of(scene.judge().findings) == "scratch scratch");
}

TEST_CASE("A ring with a clear centre is a bubble, and one that is dark within is a spot", "[surface]") {
    Scene scene;
    scene.add(oval({3, 2}, 0.66, 0.54), {0.95, 0.7, 0.4}, oval({3, 2}, 0.6, 0.48));
    check_size(only(scene, FindingKind::bubble).diameter, 0.6, 0.02);
    scene.add(oval({3, 2}, 0.66, 0.54), {0.3, 0.3, 0});
    only(scene, FindingKind::surface_spot);
}

TEST_CASE("A blemish that touches another does not hide in it", "[surface]") {
    Scene scene;
    scene.add(stroke({1, 1}, 0.5, 3, 0.025), scuff);
    const cv::Point2d on_it = cv::Point2d(1, 1) + cv::Point2d(std::cos(0.5), std::sin(0.5)) * GENERATE(1.5, 3.0);
    const Look look = GENERATE(dust, dark_emitter);
    scene.add(oval(on_it, 0.3, 0.3), look);
    const Judgement judgement = scene.judge();
    REQUIRE(kinds_of(judgement.findings) == (look.dark > 0 ? "scratch surface_spot" : "display_spot scratch"));
    for (const Finding& finding : judgement.findings) {
        CHECK((finding.diameter ? finding.diameter : finding.length)->value.value ==
              Approx(finding.diameter ? 0.3 : 3).epsilon(0.1));
    }
}

TEST_CASE("A chip is measured on every side, the pads' too", "[surface]") {
    Scene scene;
    const cv::Rect2d glass = vision::bare(scene.recipe.geometry.glass_outline());
    const int side = GENERATE(0, 1, 2, 3);
    const cv::Point2d at =
        std::array<cv::Point2d, 4>{{{2, glass.y}, {glass.br().x, 2}, {3, glass.br().y}, {glass.x, 4}}}.at(side);
    scene.add(oval(at, 1.8, 1.4, side * CV_PI / 2), fracture);
    const Finding chip = only(scene, FindingKind::edge_chip);
    check_size(chip.length, 1.8, 0.04);
    check_size(chip.width, 0.7, 0.02);
    CHECK(cv::norm(vision::bare(*chip.position) - at) < 0.02);
}

TEST_CASE("A chip may be lighter than the glass, in whole or in part, whatever the nest", "[surface]") {
    Scene scene;
    scene.nest = GENERATE(0.1, 1.6);
    scene.pads = 1.5;
    CHECK(kinds_of(scene.judge().findings).empty());
    const Outline outline = oval({2, -1.6}, 1.8, 1.4);
    scene.add(outline, {1, 1.6, 0});
    if (GENERATE(false, true)) {
        scene.add({outline.begin() + 16, outline.begin() + 49}, {1, 0.25, 0});
    }
    const Finding chip = only(scene, FindingKind::edge_chip);
    check_size(chip.length, 1.8, 0.04);
    check_size(chip.width, 0.7, 0.02);
}

TEST_CASE("A dark polarizer is neither the glass's edge nor a shining rim, wherever it begins", "[surface]") {
    Scene scene;
    scene.nest = GENERATE(0.1, 1.3);
    scene.polarizer = 0.45;
    scene.recipe.geometry.polarizer_inset = GENERATE(0.2_mm, 0.5_mm);
    CHECK(scene.judge().verdict == Verdict::pass);
    scene.add(oval({2, -1.6}, 1.8, 1.4), fracture);
    check_size(only(scene, FindingKind::edge_chip).width, 0.7, 0.02);
}

TEST_CASE("Pads of any contrast are no chips, and hide none", "[surface]") {
    Scene scene;
    scene.pads = 0.65;
    CHECK(scene.judge().verdict == Verdict::pass);
    scene.add(oval({3, 7.2}, 1.4, 1.4), fracture);
    check_size(only(scene, FindingKind::edge_chip).width, 0.7, 0.05);
}

TEST_CASE("Dots that scatter light leave the glass's corners in sight", "[surface]") {
    Scene scene;
    scene.dark_dots = 0.04;
    scene.add(stroke({-1.6, 4.7}, 0, 1.3, 0.03), {1, 1, 0.5});
    only(scene, FindingKind::crack);
}

TEST_CASE("A line that runs along the edge without meeting it is no crack", "[surface]") {
    Scene scene;
    scene.add(stroke({1, -1.37}, 0, 2, 0.03), scuff);
    only(scene, FindingKind::scratch);
}

TEST_CASE("A straight crack along a margin is a crack, however far it runs", "[surface]") {
    Scene scene;
    const cv::Rect2d glass = vision::bare(scene.recipe.geometry.glass_outline());
    const bool across = GENERATE(true, false);
    const double length = (across ? glass.width : glass.height) * GENERATE(0.75, 1.0);
    scene.add(across ? stroke({glass.x, -0.8}, 0, length, 0.03) : stroke({-0.8, glass.y}, CV_PI / 2, length, 0.03),
              {1, 0.5, 0.6});
    CHECK(only(scene, FindingKind::crack).length->value.value == Approx(length).margin(0.1));
}

TEST_CASE("A corner chip has its length in x and its width in y", "[surface]") {
    Scene scene;
    const int index = GENERATE(0, 1, 2, 3);
    const cv::Point2d corner = vision::corners_of(scene.recipe.geometry.glass_outline()).at(index);
    scene.add({corner + cv::Point2d(1.5, 0), corner + cv::Point2d(0, 0.9), corner - cv::Point2d(1.5, 0),
               corner - cv::Point2d(0, 0.9)},
              fracture);
    const Finding chip = only(scene, FindingKind::corner_chip);
    check_size(chip.length, 1.5, 0.04);
    check_size(chip.width, 0.9, 0.04);
    CHECK(cv::norm(vision::bare(*chip.position) - corner) < 0.02);
}

TEST_CASE("A long, shallow chip that takes a corner is a corner chip", "[surface]") {
    Scene scene;
    scene.add(oval({-1.6, -1.6}, 7, 1.2), fracture);
    check_size(only(scene, FindingKind::corner_chip).length, 3.5, 0.06);
}

TEST_CASE("A chip beside the polarizer's end leaves no ghost", "[surface]") {
    Scene scene;
    scene.add(oval({-1.6, 5.3}, 0.4, 1), fracture);
    only(scene, FindingKind::edge_chip);
}

TEST_CASE("A chip across the polarizer's end does not run on along it", "[surface]") {
    Scene scene;
    scene.polarizer = 0.6;
    const double end = scene.recipe.geometry.polarizer().bottom.value;
    scene.add(oval({-1.6, end}, 1.8, 1.8), GENERATE(fracture, Look{1, 1.6, 0}));
    check_size(only(scene, FindingKind::edge_chip).width, 0.9, 0.02);
}

TEST_CASE("A line from the edge or from a chip is a crack", "[surface]") {
    Scene scene;
    const auto [start, heading] =
        GENERATE(table<cv::Point2d, double>({{{-1.6, 2}, 0.5}, {{-1.6, -0.9}, 0}, {{3.1, 7.2}, -CV_PI / 2}}));
    scene.add(stroke(start, heading, 2, 0.03), {1, 0.5, 0.6});
    CHECK(only(scene, FindingKind::crack).length->value.value == Approx(2).margin(0.06));
    scene.add(oval(start, 0.6, 0.6), fracture);
    CHECK(kinds_of(scene.judge().findings) == "crack edge_chip");
}

TEST_CASE("What lies over the glass's edge is no chip or crack, and leaves the edge unchecked", "[surface]") {
    Scene scene;
    const double width = GENERATE(0.04, 1.5);  // a hair, and a bezel's tab
    scene.strangers.push_back({{stroke({-2.4, 2}, 0, 1.35, width)}, {1, 0.3, 0.3}});
    const Judgement judgement = scene.judge();
    CHECK_THAT(kinds_of(judgement.findings), !Catch::Contains("chip") && !Catch::Contains("crack"));
    CHECK(judgement.verdict == Verdict::review);
    CHECK_THAT(judgement.not_checked.at(0), Catch::Contains("lies over the glass's edge"));
}

TEST_CASE("The module's own cable holds nothing back, and hides no chip beside it", "[surface]") {
    Scene scene;
    const double bottom = scene.recipe.geometry.glass_outline().bottom.value;
    scene.strangers.push_back({{stroke({2.6, bottom + 0.8}, -CV_PI / 2, 1.8, 3)}, {1, 0.4, 0.25}});
    CHECK(scene.judge().verdict == Verdict::pass);
    scene.add(oval({5.4, bottom}, 1.4, 1.4), fracture);
    CHECK_THAT(kinds_of(scene.judge().findings), Catch::Contains("edge_chip"));
}

TEST_CASE("The glass is found though the cable hides all of its side but the ends", "[surface]") {
    Scene scene;
    const Box glass = scene.recipe.geometry.glass_outline();
    const cv::Point2d middle(vision::middle_of(glass).x, glass.bottom.value + 0.8);
    scene.strangers.push_back({{stroke(middle, -CV_PI / 2, 1.8, 0.78 * glass.width().value)}, {1, 0, 0}});
    scene.add(oval({3, glass.top.value}, 1.4, 0.7), fracture);
    vision::Capture capture = scene.photograph();
    std::erase_if(capture.frames, [](const vision::Frame& frame) { return vision::frame_name(frame) == "dark_field"; });
    CHECK(kinds_of(scene.judge(capture).findings) == "edge_chip");
}

TEST_CASE("Two scratches that cross each go straight on", "[surface]") {
    Scene scene;
    const double angle = GENERATE(0.8, 1.2, CV_PI / 2);
    const auto through_middle = [&](double heading, double before, double length) {
        const cv::Point2d along(std::cos(heading), std::sin(heading));
        scene.add(stroke(cv::Point2d(3, 2.2) - along * before, heading, length, 0.04), scuff);
    };
    through_middle(0.1, 2.2, 3);
    through_middle(0.1 + angle, 1.4, 2);
    const std::vector<Finding> findings = scene.judge().findings;
    REQUIRE(kinds_of(findings) == "scratch scratch");
    const auto [shorter, longer] = std::minmax(findings[0].length->value.value, findings[1].length->value.value);
    CHECK(shorter == Approx(2).margin(0.1));
    CHECK(longer == Approx(3).margin(0.1));
}

TEST_CASE("A chip may take most of a side, or all of it", "[surface]") {
    Scene scene;
    scene.add(oval({3.2, -1.6}, 7, 2.6), fracture);
    check_size(only(scene, FindingKind::edge_chip).length, 7, 0.1);
    scene.blemishes.clear();
    scene.add({{-2, -2}, {9, -2}, {9, -0.3}, {-2, -0.3}}, {1, 0.1, 0});
    CHECK(scene.judge().verdict == Verdict::fail);
}

TEST_CASE("A crack that forks near its mouth is a crack", "[surface]") {
    Scene scene;
    const Look look{1, 0.5, 0.6};
    scene.add(stroke({-1.6, 2}, 0, 0.33, 0.03), look);
    scene.add(stroke({-1.27, 2}, 1.25, 1.5, 0.03), look);
    scene.add(stroke({-1.27, 2}, -1.25, 1.5, 0.03), look);
    only(scene, FindingKind::crack);
}

TEST_CASE("A bubble with a lighter middle is a bubble", "[surface]") {
    Scene scene;
    scene.add(oval({3, 2}, 0.7, 0.7), {0.95, 0.7, 0.3}, oval({3, 2}, 0.65, 0.65));
    scene.add(oval({3, 2}, 0.65, 0.65), {1, 1.2, 0});
    check_size(only(scene, FindingKind::bubble).diameter, 0.7, 0.02);
}

TEST_CASE("A speck within a bubble leaves it a bubble", "[surface]") {
    Scene scene;
    scene.add(oval({3, 2}, 0.86, 0.86), {0.95, 0.7, 0.4}, oval({3, 2}, 0.8, 0.8));
    scene.add(oval({3, 2}, 0.12, 0.12), dust);
    CHECK(kinds_of(scene.judge().findings) == "bubble surface_spot");
}

TEST_CASE("One photo of glass gives its marks and not its reflections", "[measure]") {
    Scene scene;
    scene.rig.turn_deg = 0;
    scene.add(oval({1, 1}, 0.2, 0.2), dust);
    scene.add(stroke({2, 1}, 0.3, 2.5, 0.05, 0.8), scuff);
    cv::Mat photo = scene.photograph(GENERATE(Light::dark_field, Light::bright_field)).image;
    cv::Mat1f mirrored(photo.size());
    mirrored.forEach([](float& value, const int* at) {
        value = static_cast<float>(25 * std::exp(-std::pow(std::hypot(at[0] - 480, at[1] - 330) / 20, 2)));
    });
    cv::add(photo, mirrored, photo, cv::noArray(), CV_8U);
    const std::vector<Finding> findings = vision::measure_photo(photo, 0.012_mm, cv::Rect(220, 220, 500, 330));
    REQUIRE(kinds_of(findings) == "scratch surface_spot");
    check_size(findings[0].length, 2.5, 0.06);
    check_size(findings[1].diameter, 0.2, 0.02);
    CHECK(cv::norm(vision::bare(*findings[1].position) - cv::Point2d(3.5, 3.5)) < 0.006);
    CHECK_THROWS_WITH(vision::measure_photo(photo, 0.012_mm, cv::Rect(900, 0, 500, 500)),
                      Catch::Contains("must lie in the photo"));
}

TEST_CASE("Pictures are upright, to scale, and mark the finding where it is", "[annotate]") {
    Scene scene;
    scene.add(oval({1, 3}, 0.4, 0.4), dust);
    vision::Capture capture = scene.photograph();
    capture.rotation_deg = 90;
    for (vision::Frame& frame : capture.frames) {
        cv::rotate(frame.image.clone(), frame.image, cv::ROTATE_90_CLOCKWISE);
    }
    const vision::Inspection inspection = vision::inspect(capture, scene.recipe);
    REQUIRE(inspection.findings.size() == 1);
    const Geometry& geometry = scene.recipe.geometry;
    for (const vision::ScaledPicture& picture :
         {vision::draw_overview(capture, inspection.mapping, geometry, inspection.findings, 900),
          vision::draw_crop(capture, inspection.mapping, geometry, inspection.findings[0])}) {
        const auto place = [&](cv::Point2d mm) {
            return cv::Point((mm - vision::bare(picture.top_left)) / picture.pixel.value);
        };
        CHECK(picture.image.at<cv::Vec3b>(place({1, 3}))[1] <
              0.6 * picture.image.at<cv::Vec3b>(place({0.68, 2.78}))[1]);
        cv::Mat red;
        cv::inRange(picture.image, cv::Scalar(0, 0, 230), cv::Scalar(60, 60, 255), red);
        std::vector<cv::Point> ring;
        cv::findNonZero(red, ring);
        REQUIRE(!ring.empty());
        CHECK(cv::norm(cv::Point2d(cv::mean(ring)[0], cv::mean(ring)[1]) - cv::Point2d(place({1, 3}))) < 3);
    }
}

}  // namespace
}  // namespace panelcheck::testing
