#include "recipes/reliability/half_life.h"

#include <cmath>
#include <random>

#include <catch2/catch.hpp>

#include "recipes/reliability/assessment.h"

namespace panelcheck {
namespace {

using Points = std::vector<LuminancePoint>;

// The expected values are SciPy's: curve_fit on ln L, and the roots of the profile against stats.f.ppf(0.95, 1, 3).
TEST_CASE("the fit and its interval are those of a general least-squares solver", "[reliability]") {
    const Decay decay =
        fit_decay(Points{{0, 1}, {120, 0.988}, {500, 0.961}, {1000, 0.947}, {2000, 0.905}, {4000, 0.861}}).value();
    CHECK(decay.half_life.hours == Approx(39254.6).epsilon(0.002));
    CHECK(decay.half_life.least == Approx(23500.0).epsilon(0.002));
    CHECK(decay.half_life.most == Approx(76475.2).epsilon(0.002));
    CHECK(decay.stretch == Approx(0.66407).margin(0.0005));
    CHECK(decay.start == Approx(1.000995).margin(0.00005));
}

TEST_CASE("a plain exponential gives its half life back", "[reliability]") {
    const Decay decay = fit_decay(Points{{0, 1}, {1000, 0.5}, {2000, 0.25}, {3000, 0.125}}).value();
    CHECK(decay.half_life.hours == Approx(1000));
    CHECK(decay.stretch == Approx(1));
    CHECK(decay.share_at(4000) == Approx(0.0625));
    CHECK(decay.half_life.least < 995);  // though the points have no scatter
}

TEST_CASE("the interval holds the true half life about nineteen times in twenty", "[reliability]") {
    std::mt19937 random(7);
    std::normal_distribution<double> noise(0, 0.005);
    int held = 0;
    for (int study = 0; study < 300; ++study) {
        Points points;
        for (const double hours : {0, 120, 500, 1000, 2000, 4000, 6000}) {
            points.push_back({hours, std::exp2(-std::pow(hours / 30000, 0.6)) * (1 + noise(random))});
        }
        const HalfLife life = fit_decay(points).value().half_life;
        held += life.least <= 30000 && 30000 <= life.most ? 1 : 0;
    }
    CHECK(held >= 273);
    CHECK(held <= 296);
}

TEST_CASE("no half life comes from too little", "[reliability]") {
    CHECK_FALSE(fit_decay(Points{{0, 1}, {100, 0.9}, {200, 0.8}}));
    CHECK_FALSE(fit_decay(Points{{0, 1}, {100, 1}, {200, 1}, {300, 1}}));
    CHECK_FALSE(fit_decay(Points{{0, 1}, {100, 1.05}, {200, 1.1}, {300, 1.15}}));
    CHECK_FALSE(fit_decay(Points{{0, 1}, {100, 0.98}, {200, 1.01}, {300, 0.97}, {400, 0.995}}));
    CHECK_FALSE(fit_decay(Points{{0, 1}, {100, 0.9}, {200, 0.8}, {300, 0}}));
}

// SciPy's stats.t.interval on the logarithms.
TEST_CASE("units give their geometric mean with Student's interval", "[reliability]") {
    const HalfLife life = typical_half_life(std::vector<HalfLife>{{30000}, {36000}, {41000}, {33000}, {28000}});
    CHECK(life.hours == Approx(33294.76));
    CHECK(life.least == Approx(27626.23));
    CHECK(life.most == Approx(40126.39));
    CHECK(typical_half_life(std::vector<HalfLife>{{30000, 20000, 50000}}).most == 50000);
}

TEST_CASE("hours read as a person writes them", "[reliability]") {
    CHECK(hours_text(0) == "0 h");
    CHECK(hours_text(120) == "120 h");
    CHECK(hours_text(119.9999) == "119.999 h");
    CHECK(hours_text(1234567.5) == "1,234,567.5 h");
    CHECK(rough_hours_text(39254.6) == "39,000 h");
    CHECK(rough_hours_text(HUGE_VAL) == "over 10,000,000 h");
}

}  // namespace
}  // namespace panelcheck
