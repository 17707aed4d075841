// GraphicsMagick writes the files that we read, and reads those that we write.

#include "vision/image_file.h"

#include <iterator>
#include <sstream>

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <lcms2.h>
#include <opencv2/imgproc.hpp>

#include "tests/support/process.h"
#include "vision/capture.h"
#include "vocabulary/errors.h"

namespace panelcheck::testing {
namespace {

using Catch::Contains;
using namespace std::string_literals;

/// Smooth, so that JPEG keeps it, and unlike in each channel and each of its turns.
cv::Mat ramps(int type) {
    cv::Mat corners(3, 4, type);
    cv::RNG(7).fill(corners, cv::RNG::UNIFORM, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
    cv::resize(corners, corners, {75, 69});
    return corners;
}

struct ImageFiles : Scratch {
    /// `options` are parted by blanks.
    std::string convert(const std::string& from, const std::string& options, const std::string& to) const {
        std::vector<std::string> command{"gm", "convert", from};
        std::istringstream words(options);
        command.insert(command.end(), std::istream_iterator<std::string>(words), {});
        command.push_back(path(to));
        const Finished finished = Process(command).wait();
        INFO(finished.err);
        REQUIRE(finished.exit_code == 0);
        return path(to);
    }

    std::string saved(const cv::Mat& image, const std::string& options, const std::string& name) const {
        return convert(write("given.pnm", as_netpbm(image)), options, name);
    }

    /// In numbers written out, by no code of the program's.
    static std::string as_netpbm(const cv::Mat& image) {
        std::string text = fmt::format("P{}\n{} {}\n{}\n", image.channels() == 1 ? 2 : 3, image.cols, image.rows,
                                       image.depth() == CV_8U ? 255 : 65535);
        cv::Mat1i values;
        image.reshape(1, image.size().area()).convertTo(values, CV_32S);
        cv::flip(values, values, 1);
        for (const int value : values) {
            text += std::to_string(value) + "\n";
        }
        return text;
    }

    vision::Capture capture_of(const std::string& keys, const std::string& frames) const {
        write("capture.toml", "format = 1\n" + keys + "\nframe = [" + frames + "]\n");
        return vision::read_capture(folder(), {.cols = 2, .rows = 1});
    }

    vision::Capture capture_of_frame(const std::string& bytes, const std::string& keys = "") const {
        write("frame", bytes);
        return capture_of(keys, R"({file = "frame", pattern = "all_on"})");
    }
};

double worst_difference(const cv::Mat& a, const cv::Mat& b) {
    REQUIRE(a.size() == b.size());
    REQUIRE(a.type() == b.type());
    return cv::norm(a, b, cv::NORM_INF);
}

std::string jpeg_with_segment(char marker, const std::string& data) {
    const std::size_t length = data.size() + 2;
    return vision::encode_image(ramps(CV_8UC3), ".jpg")
        .insert(2, "\xFF"s + marker + static_cast<char>(length >> 8U) + static_cast<char>(length) + data);
}

std::string jpeg_with_exif(int orientation, bool srgb) {
    return jpeg_with_segment('\xE1', "Exif\0\0MM\0*\0\0\0\x08\0\2\x01\x12\0\3\0\0\0\1\0"s +
                                         static_cast<char>(orientation) +
                                         "\0\0\x87\x69\0\4\0\0\0\1\0\0\0\x26\0\0\0\0\0\1\xA0\x01\0\3\0\0\0\1"s +
                                         (srgb ? "\0\1"s : "\xFF\xFF"s) + std::string(6, '\0'));
}

/// A gamma of 0 stands for sRGB's own curve.
std::string jpeg_with_profile(double gamma) {
    cmsToneCurve* curve = cmsBuildGamma(nullptr, gamma);
    cmsHPROFILE profile = gamma > 0 ? cmsCreateGrayProfile(cmsD50_xyY(), curve) : cmsCreate_sRGBProfile();
    std::string bytes(4096, '\0');
    auto size = static_cast<cmsUInt32Number>(bytes.size());
    REQUIRE(cmsSaveProfileToMem(profile, bytes.data(), &size));
    cmsCloseProfile(profile);
    cmsFreeToneCurve(curve);
    return jpeg_with_segment('\xE2', "ICC_PROFILE\0\1\1"s + bytes.substr(0, size));
}

TEST_CASE_METHOD(ImageFiles, "An image is read as it was, however another program saved it", "[images]") {
    const auto [type, options, name, tolerance] = GENERATE(table<int, std::string, std::string, int>({
        {CV_8UC1, "", "a.png", 0},
        {CV_8UC3, "-interlace Line", "a.png", 0},
        {CV_8UC3, "-type TrueColorMatte", "a.png", 0},
        {CV_16UC1, "", "a.png", 0},
        {CV_16UC3, "", "a.png", 0},
        {CV_8UC1, "-quality 100", "a.jpg", 2},
        {CV_8UC3, "-quality 100 -sampling-factor 1x1 -interlace Line", "a.jpg", 5},
        {CV_8UC1, "-type Grayscale -compress LZW -define tiff:rows-per-strip=7", "a.tiff", 0},
        {CV_8UC1, "-type Grayscale -define tiff:bits-per-sample=4", "a.tiff", 17},
        {CV_8UC3, "-interlace Plane -compress Zip", "a.tiff", 0},
        {CV_8UC3, "-type TrueColorMatte -define tiff:tile-geometry=32x48", "a.tiff", 0},
        {CV_8UC3, "-compress JPEG -quality 100", "a.tiff", 20},
        {CV_16UC1, "-endian MSB", "a.tiff", 0},
        {CV_16UC1, "-define tiff:bits-per-sample=12", "a.tiff", 17},
        {CV_16UC3, "-define tiff:bits-per-sample=10 -define tiff:tile-geometry=16x16", "a.tiff", 65},
        {CV_16UC3, "", "a.bigtiff", 0},
        {CV_8UC1, "", "a.pgm", 0},
        {CV_16UC1, "", "a.pgm", 0},
        {CV_16UC1, "-compress None", "a.pgm", 0},
        {CV_8UC3, "-compress None", "a.ppm", 0},
        {CV_16UC3, "", "a.ppm", 0},
        {CV_8UC1, "-compress None -type Palette", "a.bmp", 0},
        {CV_8UC3, "", "a.bmp", 0},
    }));
    INFO(name << " " << options << ", type " << type);
    CHECK(worst_difference(vision::read_image(saved(ramps(type), options, name)), ramps(type)) <= tolerance);
}

TEST_CASE_METHOD(ImageFiles, "Colours from a palette or from inks are read as colours", "[images]") {
    const auto [options, name] =
        GENERATE(table<std::string, std::string>({{"-type Palette", "a.png"},
                                                  {"-type Palette", "a.tiff"},
                                                  {"-colorspace CMYK", "a.tiff"},
                                                  {"-colorspace CMYK -quality 100 -sampling-factor 1x1", "a.jpg"}}));
    cv::Mat3b blocks(8, 24, cv::Vec3b());
    blocks.colRange(8, 16) = cv::Vec3b(0, 128, 255);
    blocks.colRange(16, 24) = cv::Vec3b(255, 30, 0);
    INFO(name << " " << options);
    CHECK(worst_difference(vision::read_image(saved(blocks, options, name)), blocks) <= 2);
}

TEST_CASE_METHOD(ImageFiles, "Another program reads an image as we saved it", "[images]") {
    const int type = GENERATE(CV_8UC1, CV_8UC3, CV_16UC1, CV_16UC3);
    const std::string name = GENERATE("a.png", "a.tiff");
    cv::Mat noise(300, 700, type);  // more than one band of rows, and one chunk
    cv::RNG(1).fill(noise, cv::RNG::UNIFORM, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
    const cv::Mat part = noise(cv::Rect(3, 2, 690, 257));
    const cv::Mat before = part.clone();
    vision::write_image(path(name), part);
    CHECK(worst_difference(part, before) == 0);
    CHECK(worst_difference(vision::read_image(convert(path(name), "", "back.pnm")), before) == 0);
}

TEST_CASE_METHOD(ImageFiles, "An image cut off anywhere is refused, in every format", "[images]") {
    const std::string name = GENERATE("a.png", "a.jpg", "a.pgm", "a.bmp", "a.tiff");
    saved(ramps(CV_8UC3), "", name);
    const std::string bytes = read(name);
    for (std::size_t kept = 0; kept + 40 < bytes.size(); kept += 1 + kept / 8) {
        INFO(name << " " << kept);
        CHECK_THROWS_AS(vision::decode_image(bytes.substr(0, kept)), InputError);
    }
    CHECK_THROWS_WITH(vision::read_image(write("cut", bytes.substr(0, bytes.size() / 2))),
                      Contains("cut: the image is truncated"));
}

TEST_CASE("A JPEG with a part of its data lost is refused, not filled in", "[images]") {
    std::string bytes = vision::encode_image(ramps(CV_8UC3), ".jpg");
    CHECK_THROWS_WITH(vision::decode_image(bytes.erase(bytes.size() - 300, 250)), Contains("damaged"));
}

TEST_CASE("A frame above 200 megapixels is refused by its header", "[images]") {
    const auto tiff_entry = [](char tag, const std::string& value) {
        return "\x01"s + tag + "\0\3\0\0\0\1"s + value + "\0\0"s;
    };
    const std::string width = "\x4e\x20";
    const std::string height = "\x27\x11";
    const std::string bytes = GENERATE_COPY(
        as<std::string>(), "P5\n# large\n20000 10001\n255\n",
        "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x4e\x20\0\0\x27\x11\x08\0\0\0\0\x17\x13\xC4\xDB"s,
        "\xFF\xD8\xFF\xC0\0\x0b\x08\x27\x11\x4e\x20\x01"s,
        "BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\x20\x4e\0\0\x11\x27\0\0\1\0\x18\0"s + std::string(24, '\0'),
        "MM\0*\0\0\0\x08\0\4"s + tiff_entry(0, width) + tiff_entry(1, height) + tiff_entry(0x11, "\0\1"s) +
            tiff_entry(0x17, "\0\1"s) + std::string(4, '\0'));
    CHECK_THROWS_WITH(vision::decode_image(bytes), Contains("20000 x 10001") && Contains("200 megapixels"));
}

TEST_CASE_METHOD(ImageFiles, "A photo is turned as a viewer turns it, and a capture's frame is not", "[images]") {
    const int orientation = GENERATE(range(1, 9));
    const std::string photo = write("a.jpg", jpeg_with_exif(orientation, false));
    const cv::Mat shown = vision::read_image(convert(photo, "-auto-orient", "shown.ppm"));
    CHECK(shown.cols == (orientation > 4 ? 69 : 75));
    CHECK(worst_difference(vision::read_image(photo), shown) == 0);
    CHECK(worst_difference(capture_of_frame(read("a.jpg")).frames[0].image, ramps(CV_8UC3)) < 25);
}

TEST_CASE_METHOD(ImageFiles, "A TIFF's rows are put in the order that it states", "[images]") {
    const std::string order = GENERATE("BottomLeft", "RightTop", "LeftBottom");
    const std::string kind = GENERATE("", "-colors 256");
    const std::string file = saved(ramps(CV_8UC3), kind + " -orient " + order, "a.tiff");
    CHECK(worst_difference(vision::read_image(file),
                           vision::read_image(convert(file, "-auto-orient -depth 8", "shown.ppm"))) <= 1);
}

TEST_CASE_METHOD(ImageFiles, "A TIFF of several pages, or of 32 bits, is refused by that", "[images]") {
    const std::string page = saved(ramps(CV_8UC1), "", "page.pgm");
    CHECK_THROWS_WITH(vision::read_image(convert(page, page, "two.tiff")), Contains("several pages"));
    CHECK_THROWS_WITH(vision::read_image(convert(page, "-type Grayscale -define tiff:bits-per-sample=32", "a.tiff")),
                      Contains("not whole numbers"));
}

TEST_CASE_METHOD(ImageFiles, "Without an encoding, a capture has the one that its files are tagged with", "[images]") {
    using vision::Encoding;
    CHECK(capture_of_frame(jpeg_with_exif(1, true)).encoding == Encoding::srgb);
    CHECK(capture_of_frame(jpeg_with_exif(1, false)).encoding == Encoding::linear);
    CHECK(capture_of_frame(jpeg_with_profile(0)).encoding == Encoding::srgb);
    CHECK(capture_of_frame(jpeg_with_profile(2.2)).encoding == Encoding::srgb);
    CHECK(capture_of_frame(jpeg_with_profile(1)).encoding == Encoding::linear);
    CHECK(capture_of_frame(jpeg_with_profile(0), "encoding = 'linear'").encoding == Encoding::linear);
    CHECK(capture_of_frame(jpeg_with_profile(1.8), "encoding = 'srgb'").encoding == Encoding::srgb);
    CHECK_THROWS_WITH(capture_of_frame(jpeg_with_profile(1.8)), Contains("neither sRGB nor linear"));

    constexpr std::size_t past_header = 33;
    const std::string png = vision::encode_image(ramps(CV_8UC1), ".png");
    CHECK(capture_of_frame(png).encoding == Encoding::linear);
    CHECK(capture_of_frame(std::string(png).insert(past_header, "\0\0\0\1sRGB\0\xAE\xCE\x1C\xE9"s)).encoding ==
          Encoding::srgb);
    write("linear.jpg", jpeg_with_profile(1));
    CHECK_THROWS_WITH(
        capture_of("", R"({file = "frame", pattern = "all_on"}, {file = "linear.jpg", pattern = "all_off"})"),
        Contains("linear.jpg") && Contains("another tone curve"));
}

TEST_CASE_METHOD(ImageFiles, "A file of 12 bits is at full scale, with or without `bits`", "[images]") {
    saved(cv::Mat1w(2, 2, 65535), "-type Grayscale -define tiff:bits-per-sample=12", "a.tiff");
    const std::string bytes = GENERATE(true, false) ? "P5 2 1 4095\n\x0F\xFF\x0F\xFF" : read("a.tiff");
    CHECK(capture_of_frame(bytes).frames[0].image.at<std::uint16_t>(0, 0) == 65535);
    CHECK(capture_of_frame(bytes, "bits = 12").frames[0].image.at<std::uint16_t>(0, 0) == 4095);
    CHECK_THROWS_WITH(capture_of_frame(bytes, "bits = 10"), Contains("more than the 10 bits"));
}

TEST_CASE_METHOD(ImageFiles, "A colour sensor's mosaic is refused, and a grid of sharp dots is not", "[images]") {
    const auto tiled = [](const cv::Mat1b& cell) { return vision::encode_image(cv::repeat(cell, 24, 32), ".pgm"); };
    for (const cv::Matx<std::uint8_t, 2, 2>& mosaic :
         std::vector<cv::Matx<std::uint8_t, 2, 2>>{{200, 190, 190, 20}, {180, 90, 110, 180}, {5, 120, 120, 220}}) {
        CHECK_THROWS_WITH(capture_of_frame(tiled(cv::Mat1b(mosaic))), Contains("Bayer"));
    }
    cv::Mat1b dot(4, 4, std::uint8_t{0});
    dot(cv::Rect(0, 0, 3, 3)) = 200;
    CHECK_NOTHROW(capture_of_frame(tiled(dot)));
    CHECK_NOTHROW(capture_of_frame(tiled(dot.setTo(1, dot))));
}

TEST_CASE_METHOD(ImageFiles, "What is transparent in a bitmap is dark", "[images]") {
    const auto sent = [&](const std::string& grey_and_alpha) {
        const std::string header = "P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n";
        convert(write("a.pam", header + grey_and_alpha), "", "a.png");
        return std::get<Picture>(capture_of("", R"({file = "a.png", bitmap = "a.png"})").frames[0].shows).levels;
    };
    CHECK(sent("\xFF\xFF\xFF\0"s) == std::vector<std::uint8_t>{255, 0});
    CHECK(sent("\0\xFF\xFF\xFF"s) == std::vector<std::uint8_t>{0, 255});
    CHECK_THROWS_WITH(sent("\0\xFF\0\0"s), Contains("black on a transparent ground"));
}

}  // namespace
}  // namespace panelcheck::testing
