#include "vision/locate/region.h"

#include <cmath>
#include <numbers>

#include <opencv2/imgproc.hpp>

#include "vision/signal/exposure.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr int coarse_width = 360;
constexpr float least_rise = 0.008F;

cv::Mat1f reduced(const cv::Mat1f& bins, int factor) {
    cv::Mat1f coarse(bins.rows / factor, bins.cols / factor, 0.0F);
    std::vector<float> columns(bins.cols);
    const float share = 1.0F / static_cast<float>(factor * factor);
    for (int y = 0; y < coarse.rows; ++y) {
        std::fill(columns.begin(), columns.end(), 0.0F);
        for (int row = y * factor; row < (y + 1) * factor; ++row) {
            std::transform(columns.begin(), columns.end(), bins[row], columns.begin(), std::plus());
        }
        for (int x = 0; x < coarse.cols; ++x) {
            for (int col = x * factor; col < (x + 1) * factor; ++col) {
                coarse(y, x) += share * columns[col];
            }
        }
    }
    return coarse;
}

/// Around every part that is not a speck beside the largest: missing lines can cut a display into pieces.
std::vector<cv::Point> hull_of(const cv::Mat1b& mask) {
    std::vector<std::vector<cv::Point>> parts;
    cv::findContours(mask, parts, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
    int largest = 0;
    for (const auto& part : parts) {
        largest = std::max(largest, cv::boundingRect(part).area());
    }
    std::vector<cv::Point> points;
    for (const auto& part : parts) {
        if (cv::boundingRect(part).area() > largest / 50) {
            points.insert(points.end(), part.begin(), part.end());
        }
    }
    std::vector<cv::Point> hull;
    if (!points.empty()) {
        cv::convexHull(points, hull);
    }
    return hull;
}

cv::Point heart_of(const cv::Mat1b& mask, cv::Rect extent) {
    cv::Mat1b density;
    cv::blur(mask, density, {13, 13}, {-1, -1}, cv::BORDER_CONSTANT);
    const cv::Point middle = (extent.tl() + extent.br()) / 2;
    cv::Point heart = middle;
    int best = INT_MIN;
    for (int y = extent.y; y < extent.br().y; y += 2) {
        for (int x = extent.x; x < extent.br().x; x += 2) {
            const int merit = 4 * density(y, x) - std::abs(x - middle.x) - std::abs(y - middle.y);
            heart = merit > best ? cv::Point(x, y) : heart;
            best = std::max(best, merit);
        }
    }
    return heart;
}

}  // namespace

std::optional<Region> find_bright_region(const cv::Mat1f& bins, cv::Rect within) {
    const cv::Rect area = cv::Rect(within.tl() / bin_px, within.br() / bin_px) & cv::Rect({}, bins.size());
    const int factor = std::max(area.width, area.height) / coarse_width + 1;
    if (std::min(area.width, area.height) < 4 * factor) {
        return std::nullopt;
    }
    const cv::Mat1f coarse = reduced(bins(area), factor);
    std::vector<float> sample = sample_of(coarse, 6000);
    const float ground = quantile(sample, 0.03);
    Region region;
    region.rise = quantile(sample, 0.995) - ground;
    if (region.rise < least_rise) {
        return std::nullopt;
    }
    const cv::Mat1b bright(coarse > ground + 0.3F * region.rise);
    cv::Mat1b mask;
    cv::copyMakeBorder(bright, mask, 8, 8, 8, 8, cv::BORDER_CONSTANT, 0);
    cv::morphologyEx(mask, mask, cv::MORPH_CLOSE, cv::Mat1b::ones(7, 7));
    cv::morphologyEx(mask, mask, cv::MORPH_OPEN, cv::Mat1b::ones(3, 3));
    mask = mask(cv::Rect({8, 8}, bright.size())).clone();
    const std::vector<cv::Point> hull = hull_of(mask);
    if (hull.size() < 3) {
        return std::nullopt;
    }
    const auto to_pixel = [&](cv::Point cell) {
        return from_bins(cv::Point2d(area.tl() + cell * factor) + cv::Point2d(factor - 1, factor - 1) / 2);
    };
    for (const cv::Point corner : hull) {
        region.outline.emplace_back(to_pixel(corner));
    }
    const cv::Rect extent = cv::boundingRect(hull);
    const int stride = extent.area() / 600 + 1;
    for (int i = 0; i < extent.area(); i += stride) {
        if (const cv::Point cell = extent.tl() + cv::Point(i % extent.width, i / extent.width); bright(cell) != 0) {
            region.interior.push_back(to_pixel(cell));
        }
    }
    region.heart = to_pixel(heart_of(mask, extent));
    region.meets_border = extent.x == 0 || extent.y == 0 || extent.br().x == mask.cols || extent.br().y == mask.rows;
    return region;
}

Mapping guess_mapping(const Region& region, const Box& box, int rotation_deg, Millimetres camera_pixel,
                      cv::Size frame) {
    const cv::RotatedRect rectangle = cv::minAreaRect(region.outline);
    const double tilt = std::remainder(rectangle.angle, 90);
    const bool boxy = cv::contourArea(region.outline) > 0.9 * rectangle.size.area();
    const double angle = (rotation_deg + (boxy ? tilt : 0)) * std::numbers::pi / 180;
    const cv::Point2d along(std::cos(angle), std::sin(angle));
    const cv::Point2d down(-along.y, along.x);
    const cv::Rect2d seen =
        extent_of(region.outline, [&](cv::Point2d corner) { return cv::Point2d(corner.dot(along), corner.dot(down)); });
    const cv::Point2d centre = along * (seen.x + seen.width / 2) + down * (seen.y + seen.height / 2);
    const double by_width = box.width().value / seen.width;
    const double by_height = box.height().value / seen.height;
    const double by_size = std::hypot(box.width().value, box.height().value) / std::hypot(seen.width, seen.height);
    const double scale = std::abs(by_width / by_height - 1) < 0.1 ? by_size : camera_pixel.value;
    std::array<cv::Point2d, 4> corners = corners_of(box);
    for (cv::Point2d& corner : corners) {
        const cv::Point2d off = (corner - middle_of(box)) / scale;
        corner = centre + along * off.x + down * off.y;
    }
    return Mapping::of_corners(box, corners, frame);
}

}  // namespace panelcheck::vision
