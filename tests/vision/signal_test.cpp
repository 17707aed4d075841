#include <atomic>
#include <numeric>

#include <catch2/catch.hpp>

#include "vision/mapping.h"
#include "vision/signal/kernels.h"
#include "vision/signal/large_image.h"
#include "vision/signal/parallel.h"

namespace panelcheck::vision {
namespace {

template <typename Sample>
cv::Mat_<Sample> speckles(cv::RNG& chance, cv::Size size, double below) {
    // Exactly as large as asked, so that a sanitizer sees a read past the end.
    cv::Mat_<Sample> image(size);
    chance.fill(image, cv::RNG::UNIFORM, chance.uniform(0, 4) == 0 ? below - 2 : 0, below);
    return image;
}

TEST_CASE("A large image has no memory around it that a filter could take for its border", "[signal]") {
    const cv::Mat1f image = vision::large_image({900, 600});
    cv::Size whole;
    cv::Point offset;
    image.locateROI(whole, offset);
    CHECK(whole == image.size());
    CHECK(offset == cv::Point());
}

TEST_CASE("The tuned kernels give the same bits as the plain ones, at every width", "[kernels]") {
    cv::RNG chance(1);
    const Kernels& tuned = kernels();
    const Kernels& plain = plain_kernels();
    for (int count = 1; count <= 64; ++count) {
        INFO(count);
        const auto agree = [&](auto kernel, auto... arguments) {
            std::vector<float> fast(count);
            std::vector<float> slow(count);
            (tuned.*kernel)(arguments..., fast.data());
            (plain.*kernel)(arguments..., slow.data());
            return fast == slow;
        };
        const int width = count * bin_px;
        const auto bytes = speckles<std::uint8_t>(chance, {width, width}, 256);
        const auto words = speckles<std::uint16_t>(chance, {width, width}, 65536);
        CHECK(agree(&Kernels::bin_8, bytes[width - bin_px], width, count, 0.3F));
        CHECK(agree(&Kernels::bin_16, words[width - bin_px], width, count, 0.3F));
        for (const int side : {count, width}) {
            const cv::Rect box(width - side, width - side, side, side);
            CHECK(tuned.sum_8(&bytes(box.tl()), width, side, side) == plain.sum_8(&bytes(box.tl()), width, side, side));
            CHECK(tuned.sum_16(&words(box.tl()), width, side, side) ==
                  plain.sum_16(&words(box.tl()), width, side, side));
            CHECK(plain.sum_16(&words(box.tl()), width, side, side) == cv::sum(words(box))[0]);
        }
        const auto floats = speckles<float>(chance, {100, 100}, 1);
        std::array<const float*, 9> rows{};
        std::generate(rows.begin(), rows.end(), [&] { return floats[chance.uniform(0, 12)]; });
        CHECK(agree(&Kernels::median_9, rows, count));
        CHECK(agree(&Kernels::sample_line, floats[0], 100, 3.3F, 40.7F, 0.998F, 0.04F, count));
        CHECK(agree(&Kernels::sample_line, floats[0], 100, 50.2F, 90.1F, 0.03F, -1.01F, count));
    }
}

TEST_CASE("A mapping follows keystone and distortion, and ignores wild sightings", "[mapping]") {
    const auto true_pixel = [](cv::Point2d mm) {
        const cv::Point2d turned = cv::Point2d(mm.x * 0.9986 - mm.y * 0.0523, mm.x * 0.0523 + mm.y * 0.9986) / 35;
        const cv::Point2d tilted = turned / (1 + 0.005 * turned.x - 0.004 * turned.y);
        return cv::Point2d(2010, 1490) + tilted * (1 - 0.01 * tilted.dot(tilted)) * 2500;
    };
    std::vector<Sighting> sightings;
    for (int x = -24; x <= 24; x += 6) {
        for (int y = -12; y <= 12; y += 6) {
            sightings.push_back({cv::Point(x, y), true_pixel(cv::Point(x, y))});
        }
    }
    sightings[7].pixel.x += 9;
    sightings[30].pixel.y -= 14;
    const Mapping mapping = Mapping::fit_robustly(sightings, {4000, 3000}, Mapping::Freedom::lens);
    for (const cv::Point2d mm : {cv::Point2d(1, 1), cv::Point2d(-23, 11), cv::Point2d(27, -17)}) {
        CHECK(cv::norm(mapping.project(mm) - true_pixel(mm)) < 0.1);
        CHECK(cv::norm(mapping.unproject(mapping.project(mm)) - mm) < 1e-5);
    }
}

TEST_CASE("Parallel jobs each run once, keep their order, and pass on the first failure", "[threads]") {
    std::vector<std::size_t> expected(300);
    std::iota(expected.begin(), expected.end(), 0);
    CHECK(gather_in_parallel<std::size_t>(100, [](std::size_t i) {
              return gather_in_parallel<std::size_t>(3, [i](std::size_t k) { return std::vector{3 * i + k}; });
          }) == expected);
    std::atomic<int> ran = 0;
    const auto failing = [&](std::size_t i) {
        ++ran;
        if (i % 10 == 3) {
            throw std::runtime_error(std::to_string(i));
        }
    };
    CHECK_THROWS_WITH(in_parallel(50, failing), "3");
    CHECK(ran == 50);
}

}  // namespace
}  // namespace panelcheck::vision
