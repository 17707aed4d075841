#include <random>

#include <catch2/catch.hpp>

#include "reports/statistics/capability.h"
#include "reports/statistics/control.h"
#include "reports/statistics/pareto.h"
#include "reports/statistics/repeats.h"
#include "reports/statistics/yield.h"

// The long decimals are from Python's statistics module, and from its decimal module at 80 digits.

namespace panelcheck::reports {
namespace {

Approx nearly(double value) {
    return Approx(value).epsilon(1e-10);
}

std::vector<double> sawtooth(int count) {
    std::vector<double> values;
    for (int i = 1; i <= count; ++i) {
        values.push_back(10 + (i * 7 % 11 - 5) / 10.0);
    }
    return values;
}

/// Twenty points of -1 and 1 by turns, which set the centre at 0 and sigma near 1.7, and then `tail`.
std::vector<Signal> signals_after_baseline(const std::vector<double>& tail) {
    std::vector<double> points(20, 1);
    for (std::size_t i = 1; i < points.size(); i += 2) {
        points[i] = -1;
    }
    points.insert(points.end(), tail.begin(), tail.end());
    return control_of(points)->signals;
}

double share_drifting(double shift_of_last_ten) {
    std::mt19937 random(5);
    std::normal_distribution<double> normal;
    int drifting = 0;
    for (int chart = 0; chart < 5000; ++chart) {
        std::vector<double> points(40);
        for (std::size_t i = 0; i < points.size(); ++i) {
            points[i] = normal(random) + (i >= 30 ? shift_of_last_ten : 0);
        }
        drifting += control_of(points)->drifting ? 1 : 0;
    }
    return drifting / 5000.0;
}

TEST_CASE("Cpk takes the nearer limit", "[statistics]") {
    const Summary summary = summary_of(sawtooth(40));
    CHECK(summary.mean == nearly(10.0175));
    CHECK(*summary.deviation == nearly(0.31532441576808995));
    CHECK(summary.least == 9.5);
    CHECK(summary.greatest == 10.5);

    CHECK(*capability_of(summary, 9, 11.5).cpk == nearly(1.0756118134414046));
    CHECK(*capability_of(summary, 9, 11.5).lower_bound == nearly(0.8573331566313124));
    CHECK(*capability_of(summary, 9, {}).cpk == nearly(1.0756118134414046));
    CHECK(*capability_of(summary, {}, 11.5).cpk == nearly(1.5671690549649948));
    CHECK(*capability_of(summary, {}, 9.5).cpk == nearly(-0.5470556397601247));
}

TEST_CASE("a Cpk that cannot be had is said, not computed", "[statistics]") {
    CHECK(capability_of(summary_of(sawtooth(30)), 9, 11).cpk);
    const Capability few = capability_of(summary_of(sawtooth(29)), 9, 11);
    CHECK_FALSE(few.cpk);
    CHECK(few.why_not == "too few units (29 of the 30 needed)");
    CHECK(capability_of(summary_of(std::vector(50, 0.1)), 0, 1).why_not == "every reading is the same");
    CHECK(capability_of(summary_of(sawtooth(40)), {}, {}).why_not == "no limit");
    CHECK_FALSE(summary_of(sawtooth(1)).deviation);
}

TEST_CASE("a small spread keeps its digits beside a large mean", "[statistics]") {
    CHECK(*summary_of(std::vector{1e9 + 4, 1e9 + 7, 1e9 + 13, 1e9 + 16}).deviation == nearly(std::sqrt(30.0)));
}

TEST_CASE("medians and histograms", "[statistics]") {
    CHECK(median_of({9, 1, 5}) == 5);
    CHECK(median_of({9, 1, 2, 100}) == 5.5);
    const Histogram histogram = histogram_of(std::vector{0.0, 1.0, 2.0, 3.0, 9.0, 10.0});
    CHECK(histogram.bin_width == 2);
    CHECK(histogram.counts == std::vector{2, 2, 0, 0, 2});
    CHECK(histogram_of(std::vector{3.0, 3.0}).counts == std::vector{0, 0, 0, 0, 2, 0, 0, 0, 0});
}

TEST_CASE("control limits come from the moving range", "[statistics]") {
    const std::vector points = {49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1};
    const Control control = control_of(points).value();
    CHECK(control.centre == nearly(51.25));
    CHECK(control.upper_limit() == nearly(56.24408983451537));
    CHECK(control.lower_limit() == nearly(46.25591016548463));
    CHECK(control.signals.empty());
    CHECK_FALSE(control_of(std::span(points).first(7)));
    CHECK(control_of(std::vector(30, 0.1))->signals.empty());
}

TEST_CASE("each drift rule signals at the point that completes it, and no sooner", "[statistics]") {
    using Signals = std::vector<Signal>;
    CHECK(signals_after_baseline({5}).empty());
    CHECK(signals_after_baseline({7}) == Signals{{20, DriftRule::beyond_limit}});
    CHECK(signals_after_baseline({-7}) == Signals{{20, DriftRule::beyond_limit}});
    CHECK(signals_after_baseline(std::vector(8, 0.5)).empty());
    CHECK(signals_after_baseline(std::vector(9, 0.5)) == Signals{{28, DriftRule::nine_on_one_side}});
    CHECK(signals_after_baseline({-0.5, -0.1, 0.1, 0.5}).empty());
    CHECK(signals_after_baseline({-0.5, -0.1, 0.1, 0.5, 0.9}) == Signals{{24, DriftRule::six_in_one_direction}});
    CHECK(signals_after_baseline({4.5, 1, -4.5}).empty());
    CHECK(signals_after_baseline({4.5, 1, 4.5}) == Signals{{22, DriftRule::two_of_three_far_out}});
}

TEST_CASE("a steady process is seldom called drifting, and a shifted one nearly always", "[statistics]") {
    CHECK(share_drifting(0) < 0.02);
    CHECK(share_drifting(3) > 0.95);
}

TEST_CASE("one outlier signals by itself, and neither moves nor widens the limits", "[statistics]") {
    std::vector<double> points = sawtooth(32);
    const Control clean = control_of(points).value();
    points[17] = 25;
    const Control control = control_of(points).value();
    CHECK(control.signals == std::vector<Signal>{{17, DriftRule::beyond_limit}});
    CHECK(control.upper_limit() == Approx(clean.upper_limit()).margin(0.1));
    CHECK_FALSE(control.drifting);
}

TEST_CASE("a meter's last digit is no signal, but a lasting step of it is", "[statistics]") {
    std::vector points(30, 1.875);
    points[3] = 1.5625;
    points[12] = points[28] = points[29] = 2.1875;
    CHECK(control_of(points)->signals.empty());
    points.resize(40, 2.1875);
    CHECK(control_of(points)->drifting);
}

TEST_CASE("a Pareto is ordered and adds up", "[statistics]") {
    const auto bars = pareto_of({{"scratch", 2}, {"bubble", 2}, {"dead_pixel", 6}, {"crack", 0}});
    REQUIRE(bars.size() == 3);
    CHECK(bars[0].subject == "dead_pixel");
    CHECK(bars[1].subject == "bubble");
    CHECK(bars[0].cumulative_share == 0.6);
    CHECK(bars[1].cumulative_share == 0.8);
    CHECK(bars[2].cumulative_share == 1);
}

TEST_CASE("yield leaves out units without a verdict", "[statistics]") {
    Yield yield;
    yield.add(Verdict::error, Verdict::error);
    yield.add(Verdict::review, Verdict::review);
    CHECK_FALSE(yield.first_pass());
    yield.add(Verdict::pass, Verdict::pass);
    yield.add(Verdict::fail, Verdict::pass);
    yield.add(Verdict::fail, Verdict::pass);
    yield.add(Verdict::fail, Verdict::fail);
    CHECK(yield.first_pass() == 0.25);
    CHECK(yield.final() == 0.75);
}

TEST_CASE("the Poisson tail", "[statistics]") {
    CHECK(poisson_tail(3, 0.05) == nearly(2.006749362439794e-05));
    CHECK(poisson_tail(2, 5) == nearly(0.9595723180054871));
    CHECK(poisson_tail(1100, 1000) == nearly(0.0009626304058665572));
    CHECK(poisson_tail(900, 1000) == nearly(0.9993774022157249));
}

TEST_CASE("a row that recurs on three units is a repeat", "[statistics]") {
    CHECK(repeats_among({{1, 17}, {2, 17}}, 0.5, 64).empty());
    CHECK(repeats_among({{1, 17}, {1, 17}, {1, 17}}, 0.5, 64).empty());
    CHECK(repeats_among({{1, 16}, {2, 17}, {3, 18}}, 0.5, 64).empty());
    const auto repeats = repeats_among({{1, 17}, {2, 17}, {5, 40}, {9, 17}}, 0.5, 64);
    REQUIRE(repeats.size() == 1);
    CHECK(repeats[0].x == 17);
    CHECK(repeats[0].units == std::vector<std::int64_t>{1, 2, 9});
    CHECK(repeats[0].longest_run == 2);
}

TEST_CASE("a long history hides no run, and raises few false alarms", "[statistics]") {
    std::mt19937 random(3);
    int alarms = 0;
    std::vector<Sighting> sightings;
    for (int history = 0; history < 100; ++history) {
        sightings.clear();
        for (int unit = 0; unit < 20'000; ++unit) {
            if (random() % 100 == 0) {
                sightings.push_back({unit, static_cast<double>(random() % 64)});
            }
        }
        alarms += repeats_among(sightings, 0.5, 64).empty() ? 0 : 1;
    }
    CHECK(alarms <= 3);
    sightings.insert(sightings.end(), {{20'001, 9}, {20'002, 9}, {20'003, 9}});
    const auto repeats = repeats_among(sightings, 0.5, 64);
    REQUIRE(repeats.size() == 1);
    CHECK(repeats[0].x == 9);
}

TEST_CASE("a spot that wanders by a pixel or two is one repeat, wherever it lies", "[statistics]") {
    const double x = GENERATE(600.0, 601.5, 603.0, 604.5);
    const auto repeats = repeats_among(
        {{1, x - 2, 303}, {4, x + 2, 302}, {6, x, 305}, {7, x, 301}, {2, 90, 80}, {3, 1500, 700}}, 6, 30'000);
    REQUIRE(repeats.size() == 1);
    CHECK(repeats[0].units.size() == 4);
    CHECK(repeats[0].x == Approx(x));
}

}  // namespace
}  // namespace panelcheck::reports
