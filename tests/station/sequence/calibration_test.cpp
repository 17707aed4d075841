#include "vision/calibration.h"

#include <catch2/catch.hpp>

#include "station/calibration/calibrate.h"
#include "tests/station/sequence/sequence_rig.h"
#include "tests/support/scratch.h"
#include "tests/support/spellings.h"

namespace panelcheck::station {
namespace {

using Catch::Contains;
using std::chrono::days;

struct CalibratedRig {
    CalibratedRig() {
        rig.file.identity.calibration = scratch.path("calibration");
        rig.file.identity.calibration_days = 30;
    }

    BenchCalibration measure(const std::vector<CalibrationPart>& parts, std::optional<Luminance> known = {}) {
        const std::unique_ptr<fixtures::Bench> bench = rig.open();
        BenchCalibration calibration = calibration_to_renew(*bench);
        for (const CalibrationPart part : parts) {
            // Under the bright field the empty nest is an even target.
            part == CalibrationPart::flat ? rig.fixture().load(nullptr) : rig.load(1);
            calibrate(calibration, part, *bench, known, StopRequest());
            CHECK(rig.fixture().live_rails().empty());
        }
        store(calibration);
        return calibration;
    }
    void store(const BenchCalibration& calibration) {
        write_bench_calibration(rig.file.identity.calibration, calibration);
    }

    testing::Scratch scratch;
    Recipe recipe = load_recipe("usmp-p005");
    testing::RewiredBench rig{recipe};
};

/// Fails as a maker's library might, with something that is no std::exception.
struct AlienCamera final : fixtures::Camera {
    struct Failure {};

    explicit AlienCamera(std::unique_ptr<fixtures::Camera> like) : sound(std::move(like)) {}

    std::string identity() const override { return sound->identity(); }
    const fixtures::CameraSettings& settings() const override { return sound->settings(); }
    Duration exposure_step() const override { return sound->exposure_step(); }
    Duration transfer_time() const override { return sound->transfer_time(); }
    cv::Mat expose(Duration /*exposure*/) override { throw Failure(); }

    std::unique_ptr<fixtures::Camera> sound;
};

}  // namespace

TEST_CASE_METHOD(CalibratedRig, "dark and flat calibration find the sensor's hot pixels and the lens's vignetting",
                 "[calibration]") {
    const Day begun = today();
    const Day flat_date = measure({CalibrationPart::flat}).flat_date.value_or(Day{});
    CHECK((flat_date >= begun && flat_date <= today()));
    const BenchCalibration calibration = measure({CalibrationPart::dark});
    REQUIRE(calibration.sensor);
    const cv::Mat& dark = calibration.sensor->dark;
    CHECK(cv::countNonZero(dark > cv::mean(dark)[0] + 30) == 24);  // the hot pixels
    REQUIRE_FALSE(calibration.sensor->flat.empty());
    CHECK(calibration.sensor->flat.at<float>(0, 0) == Approx(0.86).margin(0.02));
    CHECK_THAT(TestStation(rig.open()).calibration_note(), Contains("flat " + day_text(flat_date)));
    CHECK(testing::grounds(rig.test()) == "pass ");
}

TEST_CASE_METHOD(CalibratedRig, "a calibrated camera reads luminance where there is no light meter", "[calibration]") {
    measure({CalibrationPart::luminance});
    rig.file.light_meter.reset();
    const std::string name = recipe.optics.luminance.name;
    for (const int seed : {2, 3, 4, 5}) {
        const std::vector<std::string> faults{seed == 5 ? "low_luminance" : "low_luminance:ratio=1"};
        rig.load(seed, faults);
        const TestResult result = rig.test();
        CHECK(testing::measured(result, name) ==
              Approx(fixtures::make_specimen(recipe, seed, faults).luminance.value).epsilon(0.02));
        CHECK(result.judgement.verdict == (seed == 5 ? Verdict::fail : Verdict::review));  // colour is still unchecked
    }
    CHECK_THROWS_AS(measure({CalibrationPart::luminance}), InputError);
    CHECK(measure({CalibrationPart::luminance}, Luminance(175)).luminances.at(0).reference == "a module of 175 cd/m²");
}

TEST_CASE_METHOD(CalibratedRig, "a dark module calibrates nothing, and is powered down", "[calibration]") {
    rig.load(1, {"no_display"});
    const std::unique_ptr<fixtures::Bench> bench = rig.open();
    BenchCalibration calibration;
    CHECK_THROWS_WITH(calibrate(calibration, CalibrationPart::luminance, *bench, {}, StopRequest()),
                      Contains("too dim"));
    CHECK(calibration.luminances.empty());
    CHECK(rig.fixture().live_rails().empty());
}

TEST_CASE_METHOD(CalibratedRig, "a calibration powers down after an exception of any type", "[calibration]") {
    rig.swap_camera = [](std::unique_ptr<fixtures::Camera> camera) {
        return std::make_unique<AlienCamera>(std::move(camera));
    };
    rig.load(1);
    const std::unique_ptr<fixtures::Bench> bench = rig.open();
    BenchCalibration calibration;
    CHECK_THROWS_AS(calibrate(calibration, CalibrationPart::luminance, *bench, {}, StopRequest()),
                    AlienCamera::Failure);
    CHECK(rig.fixture().live_rails().empty());
}

TEST_CASE_METHOD(CalibratedRig, "a calibration that has expired, or is another camera's, stops testing",
                 "[calibration]") {
    BenchCalibration calibration{"virtual camera"};
    calibration.luminances = {{"usmp-p005", today() - days(29), 50, 0.04, "BM-7A"},
                              {"other", today() - days(900), 1, 0.04, "BM-7A"}};
    store(calibration);
    CHECK_NOTHROW(TestStation(rig.open()));
    const Day made = calibration.luminances[0].date;
    CHECK_NOTHROW(require_current(calibration, rig.file.identity, recipe, made + days(30)));
    CHECK_THROWS_AS(require_current(calibration, rig.file.identity, recipe, made + days(31)), StationError);
    CHECK_THROWS_WITH(require_current(calibration, rig.file.identity, recipe, made - days(1)), Contains("clock"));

    calibration.luminances[0].date -= days(2);
    store(calibration);
    CHECK_THROWS_WITH(TestStation(rig.open()), Contains("expired") && Contains("bench calibrate --part luminance"));
    calibration.camera = "another";
    store(calibration);
    CHECK_THROWS_WITH(TestStation(rig.open()), Contains("'another'"));
    CHECK(calibration_to_renew(*rig.open()).luminances.empty());
}

TEST_CASE_METHOD(CalibratedRig, "a calibration that breaks off says which rails may still be on", "[calibration]") {
    const std::unique_ptr<fixtures::Bench> bench = rig.open();
    rig.below().cable().unplug_after_lit = 0;
    BenchCalibration calibration;
    CHECK_THROWS_WITH(calibrate(calibration, CalibrationPart::luminance, *bench, {}, StopRequest()),
                      Contains("unplugged. Then: ") && Contains("cut the fixture's power"));
}

TEST_CASE_METHOD(CalibratedRig, "a bench check knows what the calibration allows and what it stops", "[calibration]") {
    const auto checked = [&](const std::string& camera) {
        fixtures::BenchReport report{rig.file.identity, {}, {{recipe.optics.luminance.name, "no light meter"}}, camera};
        check_calibration(report, recipe);
        std::string text = report.gaps.empty() ? "" : "gap ";
        for (const fixtures::DeviceStatus& status : report.devices) {
            text += status.ok ? "ok" : status.detail;
        }
        return text;
    };
    CHECK(checked("one") == "gap ");
    store({.camera = "one", .luminances = {{"usmp-p005", today() - days(2), 50, 0.04, "BM-7A"}}});
    CHECK(checked("one") == "ok");
    CHECK_THAT(checked("two"), Contains("gap the calibration is of the camera 'one'"));
    rig.file.identity.calibration_days = 1;
    CHECK_THAT(checked("one"), Contains("gap ") && Contains("has expired"));
    scratch.write("calibration/calibration.toml", "format =");
    CHECK_THAT(checked("one"), Contains("gap ") && Contains("calibration.toml"));
}

TEST_CASE("a damaged calibration is refused, and never read as none", "[calibration]") {
    const testing::Scratch scratch;
    CHECK_FALSE(read_bench_calibration(scratch.folder()));
    write_bench_calibration(scratch.folder(),
                            {.camera = "a \"camera\"", .luminances = {{"r", Day(days(20000)), 51.25, 0.04, "m"}}});
    const std::string sound = scratch.read("calibration.toml");
    for (const testing::Spelling& spelling : testing::text_spellings(sound)) {
        scratch.write("calibration.toml", spelling.bytes);
        CHECK(read_bench_calibration(scratch.folder()).value_or(BenchCalibration{}).luminances.at(0).cd_m2_a_signal ==
              51.25);
    }
    for (const auto& [from, to] :
         {std::pair{"2024-10-04", "2024-02-30"}, {"format = 1", "format = 2"}, {"5.125", "-5.125"}}) {
        scratch.write("calibration.toml", testing::replaced(sound, from, to));
        CHECK_THROWS_AS(read_bench_calibration(scratch.folder()), InputError);
    }
}

}  // namespace panelcheck::station
