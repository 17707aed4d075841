#include "recipes/criteria/judge.h"

#include <random>

#include <catch2/catch.hpp>

#include "recipes/load.h"

using namespace panelcheck;
using Catch::Contains;

namespace {

Finding spot(double diameter, double uncertainty, double x = 2, FindingKind kind = FindingKind::surface_spot) {
    return {.kind = kind,
            .position = Point{Millimetres(x), 2.0_mm},
            .diameter = Size{Millimetres(diameter), Millimetres(uncertainty)}};
}

/// Judges every combination of exact sizes, on a grid finer than any band.
void judge_all_readings(std::vector<Finding>& findings, std::size_t next, const Recipe& recipe, int& passes,
                        int& failures) {
    if (next == findings.size()) {
        ++(judge_findings(findings, recipe).verdict == Verdict::pass ? passes : failures);
        return;
    }
    const Size size = findings[next].diameter.value();
    for (int step = -2; step <= 2; ++step) {
        findings[next].diameter = Size{size.value + size.uncertainty * step / 2};
        judge_all_readings(findings, next + 1, recipe, passes, failures);
    }
    findings[next].diameter = size;
}

Evidence good_evidence(const Recipe& recipe) {
    Evidence evidence;
    for (const Limit& limit : recipe.all_limits()) {
        evidence.readings.push_back({limit.name, limit.typical.value_or(limit.min.value_or(0))});
    }
    for (const ChecklistItem& item : recipe.checklist) {
        evidence.checklist.push_back({item.id, true});
    }
    return evidence;
}

}  // namespace

TEST_CASE("review is given exactly when the verdict changes within the uncertainty") {
    const Recipe recipe = load_recipe(GENERATE("usmp-p005", "rex012864a", "elw1301bap"));
    std::mt19937 dice(1);
    std::uniform_real_distribution<double> share(0, 1);
    int reviews = 0;
    for (int trial = 0; trial < 300; ++trial) {
        std::vector<Finding> findings;
        for (int i = 0; i <= trial % 4; ++i) {
            findings.push_back(spot(0.07 + 0.17 * share(dice), 0.03 * share(dice), 1 + 5 * share(dice),
                                    share(dice) < 0.5 ? FindingKind::display_spot : FindingKind::surface_spot));
        }
        int passes = 0;
        int failures = 0;
        judge_all_readings(findings, 0, recipe, passes, failures);
        const Verdict wanted = failures == 0 ? Verdict::pass : passes == 0 ? Verdict::fail : Verdict::review;
        CHECK(judge_findings(findings, recipe).verdict == wanted);
        reviews += wanted == Verdict::review ? 1 : 0;
    }
    CHECK(reviews > 10);
}

TEST_CASE("near a limit") {
    Recipe recipe = load_recipe("usmp-p005");
    const auto verdict = [&](std::vector<Finding> findings) {
        return judge_findings(std::move(findings), recipe).verdict;
    };
    const Finding chip{.kind = FindingKind::edge_chip,
                       .position = Point{5.0_mm, -1.66_mm},
                       .length = Size{1.0_mm, 0.02_mm},
                       .width = Size{0.51_mm, 0.02_mm}};
    const Finding scratch{.kind = FindingKind::scratch,
                          .position = Point{5.0_mm, 2.0_mm},
                          .length = Size{3.0_mm, 0.02_mm},
                          .width = Size{0.028_mm, 0.004_mm}};
    const Finding line{.kind = FindingKind::dim_line, .row = 3, .ratio = Measured<double>{0.905, 0.01}};

    SECTION("a doubt that cannot change the verdict does not hold the module") {
        CHECK(verdict({spot(0.1, 0.01)}) == Verdict::pass);
        CHECK(verdict({spot(0.2, 0.01), spot(0.3, 0.01)}) == Verdict::fail);
    }
    SECTION("a larger reading can be the one that passes") {
        CHECK(verdict({spot(0.12, 0.005), spot(0.148, 0.005)}) == Verdict::review);
    }
    SECTION("chips, lines and ratios have their doubts too") {
        CHECK(verdict({chip}) == Verdict::review);
        CHECK(verdict({scratch}) == Verdict::review);
        CHECK(verdict({line}) == Verdict::review);
    }
    SECTION("a spot may or may not touch the active area") {
        CHECK(verdict({spot(0.4, 0.02, -0.205)}) == Verdict::review);
    }
    SECTION("a recipe can turn review into fail") {
        recipe.criteria.review_is_fail = true;
        CHECK(judge_findings({spot(0.195, 0.01)}, recipe).violates(DefectClass::minor));
        CHECK(judge_findings({}, recipe, {{"scratches", "no dark-field frame"}}).verdict == Verdict::review);
    }
}

TEST_CASE("a module passes only when everything was checked or waived") {
    const Recipe recipe = load_recipe("usmp-p005");
    Evidence evidence = good_evidence(recipe);
    REQUIRE(judge_module(evidence, recipe).verdict == Verdict::pass);
    const auto sleep = std::find_if(evidence.readings.begin(), evidence.readings.end(),
                                    [](const Reading& it) { return it.name == "IDD sleep"; });

    SECTION("a reading at its limit passes, and one past it fails") {
        sleep->value = 10e-6;
        CHECK(judge_module(evidence, recipe).verdict == Verdict::pass);
        sleep->value = 10.01e-6;
        const Violation violation = judge_module(evidence, recipe).violations.at(0);
        CHECK(violation.message == "IDD sleep is 10.01 µA: the maximum is 10 µA");
        CHECK(violation.clause.defect_class == DefectClass::major);
    }
    SECTION("a meter that is too coarse, or a reading that is no number, cannot pass a limit") {
        *sleep = GENERATE(Reading{"IDD sleep", 0, 100e-6}, Reading{"IDD sleep", std::nan("")});
        CHECK(judge_module(evidence, recipe).verdict == Verdict::review);
    }
    SECTION("a missing reading holds the module until it is waived") {
        evidence.readings.erase(sleep);
        CHECK(judge_module(evidence, recipe).verdict == Verdict::review);
        evidence.gaps.push_back({"IDD sleep", "no meter", "the supplier certifies it"});
        const Judgement judgement = judge_module(evidence, recipe);
        CHECK(judgement.verdict == Verdict::pass);
        CHECK_THAT(judgement.not_checked.at(0), Contains("waived: the supplier certifies it"));
    }
    SECTION("the checklist") {
        evidence.checklist.front().good = false;
        CHECK(judge_module(evidence, recipe).violations.at(0).clause.number == "I-4");
        evidence.checklist.erase(evidence.checklist.begin());
        CHECK(judge_module(evidence, recipe).verdict == Verdict::review);
    }
    SECTION("a chip whose depth nobody gave") {
        evidence.findings.push_back({.kind = FindingKind::edge_chip,
                                     .position = Point{5.0_mm, -1.66_mm},
                                     .length = Size{1.0_mm},
                                     .width = Size{0.2_mm}});
        CHECK(judge_module(evidence, recipe).verdict == Verdict::review);
    }
    SECTION("a malfunction") {
        evidence.malfunctions.push_back({Malfunction::Part::electrical, "VBAT is shorted"});
        CHECK(judge_module(evidence, recipe).violates(DefectClass::major));
    }
}

TEST_CASE("the sensitivity is the least that a recipe counts") {
    const Sensitivity futaba = sensitivity_of(load_recipe("elw1301bap").criteria);
    CHECK(futaba.spot_diameter == 0.1_mm);
    CHECK(futaba.line_width == 0.05_mm);
    CHECK(futaba.line_luminance_step == Approx(0.05));
    CHECK(futaba.pixel_luminance_step == Approx(0.3));
    CHECK(sensitivity_of(load_recipe("rex012864a").criteria).line_width == 0.02_mm);
}
