#include <catch2/catch.hpp>

#include "fixtures/cameras/genicam_camera.h"
#include "tests/fixtures/fake_genicam.h"
#include "tests/station/sequence/sequence_rig.h"

namespace panelcheck::station {

TEST_CASE("a whole test runs through Aravis's fake camera, which shows the virtual module", "[sequence][genicam]") {
    testing::RewiredBench rig(load_recipe("usmp-p005"));
    const testing::FakeDevice fake;
    std::unique_ptr<fixtures::Camera> optics;
    std::optional<testing::FakeSensor> sensor;
    int frames = 0;
    rig.swap_camera = [&](std::unique_ptr<fixtures::Camera> drawn) {
        optics = std::move(drawn);
        fixtures::CameraSettings settings = optics->settings();
        settings.timeout = std::chrono::minutes(1);
        sensor.emplace(fake.camera(), cv::Size(settings.width.value_or(0), settings.height.value_or(0)),
                       [&](Duration exposure) {
                           ++frames;
                           return optics->expose(exposure);
                       });
        return fixtures::open_genicam_camera(fake.device(), settings);
    };

    rig.load(1);
    CHECK_THAT(testing::grounds(rig.test()), Catch::Equals("pass "));
    CHECK(frames >= 9);
    rig.load(2, {"dead_pixel:col=20,row=7"});
    const TestResult result = rig.test();
    INFO(testing::grounds(result));
    CHECK(result.judgement.verdict == Verdict::fail);
    REQUIRE(result.judgement.findings.size() == 1);
    CHECK((result.judgement.findings[0].col == 20 && result.judgement.findings[0].row == 7));
}

}  // namespace panelcheck::station
