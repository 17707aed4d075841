#include "vision/measure.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/marks/extraction.h"
#include "vision/signal/edge_blur.h"
#include "vision/signal/spaced_median.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr int least_side = 16;
/// Marks up to four times this across stand out of the ground.
constexpr double sample_spacing_mm = 0.4;
constexpr float sigmas_to_plain = 7;
/// Faint pieces help to join a scratch. By itself a mark must be this many times the least, as a photo's noise is far
/// from normal and its glass never quite clean.
constexpr double faint_mark = 2;
/// Outside an enclosure a reflection can be as strong as any mark, and only its softness tells it.
constexpr EdgeRule edge_rule{0.45, 0.02};

/// The light that flawless glass would give, reflections and all.
cv::Mat1f ground_of(const cv::Mat1f& light, Millimetres camera_pixel) {
    cv::Mat1f bins;
    cv::resize(light, bins, light.size() / bin_px, 0, 0, cv::INTER_AREA);
    const int spacing = std::clamp(cvRound(sample_spacing_mm / camera_pixel.value / bin_px), 2,
                                   std::max(2, std::min(bins.cols, bins.rows) / 8));
    cv::Mat1f across(bins.size());
    for (int y = 0; y < bins.rows; ++y) {
        median_across(bins[y], {0, bins.cols}, spacing, across[y]);
    }
    for (int y = 0; y < bins.rows; ++y) {
        median_down(across, y, {0, bins.rows}, {0, bins.cols}, spacing, bins[y]);
    }
    cv::Mat1f ground;
    cv::resize(smoothed(bins), ground, light.size(), 0, 0, cv::INTER_LINEAR);
    return ground;
}

/// A line's is its mean, gaps and all, since faint specks can be strung together by chance. Strong ones count anyway.
double strength_of(const Mark& mark, const ContrastPatch& patch, const cv::Mat1f& smooth) {
    if (mark.shape != Mark::Shape::line) {
        return mark.contrast;
    }
    constexpr int places = 32;
    double sum = 0;
    for (int i = 0; i < places; ++i) {
        const cv::Point2f at = point_along(mark.path, mark.length.value * (i + 0.5) / places);
        sum += interpolate(smooth, at - cv::Point2f(patch.origin));
    }
    return std::max(sum / places, 0.6 * mark.contrast);
}

/// A camera's sharpening draws a halo of the other sign around a strong mark.
bool is_halo(const Mark& mark, const std::vector<Mark>& others) {
    return std::any_of(others.begin(), others.end(), [&](const Mark& other) {
        return other.bright != mark.bright && other.contrast > mark.contrast &&
               other.bounds(12).contains(mark.centre) &&
               (other.shape == Mark::Shape::ring || other.distance_to(mark.path.front()) < 10);
    });
}

}  // namespace

std::vector<Finding> measure_photo(const cv::Mat& photo, Millimetres camera_pixel, std::optional<cv::Rect> region) {
    const cv::Rect whole({}, photo.size());
    const cv::Rect area = region.value_or(whole);
    if ((area & whole) != area || std::min(area.width, area.height) < least_side) {
        throw InputError(
            fmt::format("the region {},{},{},{} must lie in the photo's {} x {} pixels, and have {} a side at least",
                        area.x, area.y, area.width, area.height, whole.width, whole.height, least_side));
    }
    CaptureSetup setup;
    const double highest = std::max(cv::norm(photo, cv::NORM_INF), 255.0);
    setup.bits = cvCeil(std::log2(highest + 1));
    const Exposure exposure(photo, setup);
    const cv::Mat1f light = without_hot_pixels(exposure.read(area));
    const cv::Mat1f ground = ground_of(light, camera_pixel);

    ContrastPatch patch{.origin = area.tl(), .contrast = cv::Mat1f(light - ground), .bright = true};
    patch.blur = {std::clamp(edge_blur_px(exposure, whole).value_or(1), 0.6, 2.0), 0.25};
    cv::Mat1f smooth = smoothed(patch.contrast);
    patch.noise = std::max(robust_sigma(sample_of(smooth, 20'000)), 5e-4F);
    std::vector<float> grounds = sample_of(ground, 2000);
    // The floor keeps out the texture of sound glass, which is no noise and does not average away.
    patch.least = std::max({sigmas_to_plain * patch.noise, 0.04F * median(grounds), 0.01F});
    std::vector<Mark> marks;
    for (int side = 0; side < 2; ++side) {
        std::vector<Mark> found = extract_marks(patch, smooth);
        std::erase_if(found, [&](const Mark& mark) { return is_sheen(mark, patch, light, edge_rule); });
        for (Mark& mark : join_lines(std::move(found), longest_gap_px(camera_pixel))) {
            if (strength_of(mark, patch, smooth) > faint_mark * patch.least) {
                marks.push_back(std::move(mark));
            }
        }
        turn_over(patch, smooth);
    }
    std::erase_if(marks, [all = marks](const Mark& mark) { return is_halo(mark, all); });
    gather_grains(patch, smooth, longest_gap_px(camera_pixel), marks);
    std::ranges::stable_sort(marks, std::greater(), [](const Mark& mark) { return mark.length.value; });
    std::vector<Finding> findings;
    findings.reserve(marks.size());
    for (const Mark& mark : marks) {
        findings.push_back(finding_of(mark, surface_kinds, Mapping::of_scale(camera_pixel), nullptr));
    }
    return findings;
}

}  // namespace panelcheck::vision
