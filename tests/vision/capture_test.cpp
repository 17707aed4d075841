#include "vision/capture.h"

#include <catch2/catch.hpp>

#include "tests/support/scratch.h"
#include "tests/support/spellings.h"
#include "vision/calibration.h"
#include "vision/image_file.h"
#include "vocabulary/errors.h"

namespace panelcheck::testing {
namespace {

using Catch::Contains;

const Geometry display{.cols = 16, .rows = 8};
const std::string manifest = R"(format = 1
serial = "Ä1"
mm_per_px = 0.013
rotation_deg = 90

[[frame]]
file = "on.png"
pattern = "all_on"

[[frame]]
file = "dark.png"
light = "dark_field"
)";

cv::Mat noise_image(int type, int below = 256, cv::Size size = {48, 40}) {
    cv::Mat image(size, type);
    cv::RNG(5).fill(image, cv::RNG::UNIFORM, 0, below);
    return image;
}

struct Folder : Scratch {
    Folder() {
        vision::write_image(path("on.png"), noise_image(CV_8U));
        vision::write_image(path("dark.png"), noise_image(CV_8U));
    }

    vision::Capture read_with(const std::string& text) const {
        write("capture.toml", text);
        return vision::read_capture(folder(), display);
    }
};

TEST_CASE("A capture comes back as it was written, with unnamed patterns as bitmaps", "[capture]") {
    vision::Capture capture;
    static_cast<vision::CaptureSetup&>(capture) = {
        "A \"1\"\n", 0.013_mm, 12, vision::Encoding::srgb, 270, {{{{1, 2}, {40, 3}, {41.5, 30}, {0, 31}}}}};
    capture.frames = {{noise_image(CV_16U, 4096), Pattern::checker, "../x"},
                      {noise_image(CV_16UC3, 4096), Pattern::grey_ramp, "../x"},
                      {noise_image(CV_16U, 4000), Light::bright_field}};
    const Scratch scratch;
    vision::write_capture(scratch.path("a/b"), capture, display);
    const vision::Capture back = vision::read_capture(scratch.path("a/b"), display);
    CHECK(std::tie(back.serial, back.camera_pixel, back.bits, back.encoding, back.rotation_deg, back.corners) ==
          std::tie(capture.serial, capture.camera_pixel, capture.bits, capture.encoding, capture.rotation_deg,
                   capture.corners));
    REQUIRE(back.frames.size() == 3);
    for (std::size_t i = 0; i < 3; ++i) {
        CHECK(cv::norm(back.frames[i].image, capture.frames[i].image) == 0);
        CHECK(vision::picture_of(back.frames[i], display) == vision::picture_of(capture.frames[i], display));
    }
    CHECK(std::holds_alternative<Picture>(back.frames[1].shows));
    CHECK(!std::filesystem::exists(scratch.path("a/x.png")));
}

TEST_CASE("A manifest is read however it was saved", "[capture]") {
    const Folder folder;
    for (const Spelling& spelling : toml_spellings(manifest)) {
        INFO(spelling.name);
        const vision::Capture capture = folder.read_with(spelling.bytes);
        CHECK(capture.serial == "Ä1");
        CHECK(capture.camera_pixel == 0.013_mm);
        CHECK(capture.frames.size() == 2);
    }
}

TEST_CASE("A wrong manifest is refused with the place and the cause", "[capture]") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"format = 1", "format = 2", "format 1 only"},
        {"mm_per_px", "mm_per_pix", "mm_per_px"},
        {"= 90", "= 45", "capture.toml:4"},
        {"on.png", "gone.png", "gone.png is listed but absent"},
        {"all_on", "all_in", "not one of"},
        {"dark_field", "none", "bright_field or dark_field"},
        {"pattern = \"all_on\"", "", "exactly one of"},
        {"pattern = \"all_on\"", "bitmap = \"on.png\"", "the recipe's display is 16 x 8"},
        {"rotation_deg = 90", "corners = [[0, 0], [0, 30], [40, 30], [40, 0]]", "clockwise"},
    }));
    CHECK_THROWS_WITH(Folder().read_with(replaced(manifest, from, to)), Contains(message));
}

TEST_CASE("A frame of another size, or beyond the stated bits, is named", "[capture]") {
    const Folder folder;
    vision::write_image(folder.path("odd.png"), noise_image(CV_16U, 5000, {48, 41}));
    const std::string three =
        replaced(manifest, "\n[[frame]]\nfile = \"on",
                 "\n[[frame]]\nfile = \"odd.png\"\npattern = \"checker\"\n[[frame]]\nfile = \"on");
    CHECK_THROWS_WITH(folder.read_with(three), Contains("odd.png: its size is 48 x 41"));
    CHECK_THROWS_WITH(folder.read_with("bits = 12\n" + three), Contains("odd.png") && Contains("12 bits"));
}

TEST_CASE("A calibration comes back as it was written, and bad frames make none", "[capture]") {
    cv::Mat1w dark(128, 160, 60);
    dark(5, 9) = 2000;
    cv::Mat1w even(128, 160, 3060);
    even.colRange(0, 64).setTo(2460);
    const Scratch scratch;
    vision::write_calibration(scratch.folder(), vision::build_calibration({dark, dark}, {even}, 12));
    const vision::Calibration back = vision::read_calibration(scratch.folder());
    CHECK(cv::norm(back.dark, dark) == 0);
    CHECK(back.flat.at<float>(2, 0) == Approx(0.8).margin(0.001));
    CHECK_THROWS_WITH(vision::build_calibration({even}, {}, 12), Contains("switch the lights off"));
    CHECK_THROWS_WITH(vision::build_calibration({}, {dark}, 12), Contains("expose it"));
    even.colRange(0, 64).setTo(100);
    CHECK_THROWS_WITH(vision::build_calibration({}, {even}, 12), Contains("not even"));
}

}  // namespace
}  // namespace panelcheck::testing
