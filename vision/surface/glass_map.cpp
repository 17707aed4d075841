#include "vision/surface/glass_map.h"

#include <cmath>

#include "vision/signal/parallel.h"
#include "vision/signal/spaced_median.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// Nine samples this far apart see past a blemish of four times the length.
constexpr double sample_spacing_mm = 1.25;
constexpr float sigmas_to_plain = 6;
constexpr float faint_share = 0.55F;
/// Sound glass varies by less than these shares of its level in each light, and this share of full scale.
constexpr float bright_field_share = 0.08F;
constexpr float dark_field_share = 0.4F;
constexpr float least_departure = 0.008F;

/// Whichever of two grounds the light departs from more: a line along one direction hides in that one's median.
float farther(float light, float one, float other) {
    return std::abs(light - other) > std::abs(light - one) ? other : one;
}

float usual_of(const cv::Mat1f& line) {
    std::vector<float> sample = sample_of(line, 15);
    return median(sample);
}

}  // namespace

GlassGrid::GlassGrid(const Glass& of, Blur blur, const Geometry& geometry)
    : glass(of),
      pixel_mm(of.mapping.mm_per_pixel(middle_of(of.outline))),
      inset_mm((4 + 1.5 * blur.sigma) * pixel_mm + 0.035) {
    const cv::Rect2d area = bare(glass.outline.grown(Millimetres(-inset_mm)));
    first = area.tl();
    size = {std::max(cvRound(area.width / pixel_mm / bin_px), 8) + 1,
            std::max(cvRound(area.height / pixel_mm / bin_px), 8) + 1};
    step = {area.width / (size.width - 1), area.height / (size.height - 1)};
    const cv::Rect2d dots = bare(geometry.active_area());
    active = grown(cv::Rect(cv::Point(cell_at(dots.tl())), cv::Point(cell_at(dots.br()))), -2) &
             grown(cv::Rect({}, size), -1);
    active = active.empty() ? cv::Rect(cv::Point(size / 2), cv::Size(1, 1)) : active;
    pad_row = cvFloor(cell_at({0, (glass.outline.bottom - geometry.pad_depth).value}).y) - 3;
}

cv::Point2d GlassGrid::to_pixel(cv::Point2d cell) const {
    return glass.mapping.project(first + cv::Point2d(cell.x * step.x, cell.y * step.y));
}

GlassMap::GlassMap(const Exposure& exposure, Light light, const GlassGrid& grid, const cv::Mat1b& chipped)
    : dark_field_(light == Light::dark_field), light_(grid.size) {
    cv::Mat1f bins = exposure.binned();
    const std::vector<Tile> tiles =
        tiles_of({{}, grid.size}, 24, [&](cv::Point2d cell) { return to_bins(grid.to_pixel(cell)); });
    in_parallel(tiles.size(), [&](std::size_t i) { resample(bins, tiles[i], light_); });
    // Fresh memory costs more than the arithmetic here, so the bins' is used again where it is large enough.
    ground_ = bins.total() >= light_.total()
                  ? bins.reshape(1, 1).colRange(0, grid.size.area()).reshape(1, grid.size.height)
                  : cv::Mat1f(grid.size);
    if (!chipped.empty()) {
        fill_chips(chipped, grid.active);
    }
    find_ground(grid);
    if (!chipped.empty()) {
        light_.copyTo(ground_, chipped);
    }
    measure_scatter(exposure, grid);
}

void GlassMap::fill_chips(const cv::Mat1b& chipped, cv::Rect active) {
    std::vector<float> by_col(light_.cols, NAN);
    for (int y = 0; y < light_.rows; ++y) {
        const bool beside = y >= active.y && y < active.br().y;
        float by_row = NAN;
        for (int x = 0; x < light_.cols; ++x) {
            if (chipped(y, x) != 0) {
                float& usual = beside ? by_col[x] : by_row;
                usual = std::isnan(usual) ? usual_of(beside ? light_.col(x) : light_.row(y)) : usual;
                light_(y, x) = usual;
            }
        }
    }
}

std::vector<bool> GlassMap::ridges(cv::Range inner, bool columns, int spacing) const {
    const int count = columns ? light_.cols : light_.rows;
    std::vector<float> levels(count);
    for (int i = 0; i < count; ++i) {
        const bool fresh = i <= inner.start || i >= inner.end || i % spacing == 0;
        levels[i] = fresh ? usual_of(columns ? light_.col(i) : light_.row(i)) : levels[i - 1];
    }
    std::vector<float> grounds(count);
    median_across(levels.data(), {0, count}, spacing, grounds.data());
    std::vector<bool> ridged(count);
    for (int i = 1; i + 1 < count; ++i) {
        if (std::abs(levels[i] - grounds[i]) > std::max(sound_share() * grounds[i], least_departure) / 2) {
            ridged[i - 1] = ridged[i] = ridged[i + 1] = true;
        }
    }
    return ridged;
}

float GlassMap::sound_share() const {
    return dark_field_ ? dark_field_share : bright_field_share;
}

void GlassMap::find_ground(const GlassGrid& grid) {
    const int spacing = std::max(cvRound(sample_spacing_mm / grid.step.x), 2);
    const cv::Rect active = grid.active;
    const cv::Range all_rows(0, light_.rows);
    const cv::Range middle(active.x, active.br().x);
    const std::array margins{cv::Range(0, active.x), cv::Range(active.br().x, light_.cols)};
    const std::vector<bool> ridged_rows = ridges({active.y, active.br().y}, false, spacing);
    const std::vector<bool> ridged_cols = ridges(middle, true, spacing);
    for_each_row(light_.rows, [&](int y) {
        std::vector<float> other(light_.cols);
        if (y >= active.y && y < active.br().y) {
            for (const cv::Range margin : margins) {
                median_down(light_, y, all_rows, margin, spacing, ground_[y]);
            }
            median_across(light_[y], middle, spacing, ground_[y]);
            median_down(light_, y, {active.y, active.br().y}, middle, spacing, other.data());
            const float* light = light_[y];
            float* __restrict ground = ground_[y];
            for (int x = middle.start; x < middle.end; ++x) {
                ground[x] = farther(light[x], ground[x], other[x]);
            }
            return;
        }
        median_across(light_[y], {0, light_.cols}, spacing, ground_[y]);
        for (const cv::Range corner : margins) {
            median_down(light_, y, {0, std::max(grid.pad_row, 1)}, corner, spacing, other.data());
            const bool ridged_row = ridged_rows[y] || y >= grid.pad_row;
            for (int x = corner.start; x < corner.end; ++x) {
                float& ground = ground_(y, x);
                const float down = ridged_row ? light_(y, x) : other[x];
                ground = ridged_cols[x] ? down : farther(light_(y, x), ground, down);
            }
        }
    });
}

void GlassMap::measure_scatter(const Exposure& exposure, const GlassGrid& grid) {
    // A high quantile, so that a row which is striped with pads for half its length counts as striped.
    const auto threshold_of = [&](cv::Rect area, int count, double share, float sigmas_at_share) {
        std::vector<float> departures = sample_of(light_(area), count);
        const std::vector<float> grounds = sample_of(ground_(area), count);
        std::transform(departures.begin(), departures.end(), grounds.begin(), departures.begin(),
                       [](float light, float ground) { return std::abs(light - ground); });
        return sigmas_to_plain * quantile(departures, share) / sigmas_at_share;
    };
    const float inner = std::max(threshold_of(grid.active, 2000, 0.5, 0.8F), least_departure);
    row_threshold_.assign(light_.rows, inner);
    col_threshold_.assign(light_.cols, inner);
    for (int y = 0; y < light_.rows; ++y) {
        if (y < grid.active.y || y >= grid.active.br().y) {
            row_threshold_[y] = std::max(inner, threshold_of({0, y, light_.cols, 1}, 40, 0.7, 1.04F));
        }
    }
    for (int x = 0; x < light_.cols; ++x) {
        if (x < grid.active.x || x >= grid.active.br().x) {
            col_threshold_[x] = std::max(inner, threshold_of({x, 0, 1, light_.rows}, 24, 0.5, 0.67F));
        }
    }
    std::vector<float> noises;
    for (const double share : {0.2, 0.5, 0.8}) {
        const cv::Point at = grid.to_pixel(cv::Point2d(grid.active.tl()) + cv::Point2d(grid.active.size()) * share);
        if (const cv::Rect area = grown({at, at}, 24) & exposure.bounds(); !area.empty()) {
            noises.push_back(robust_sigma(sample_of(smoothed(exposure.read(area)), 500)));
        }
    }
    noise_ = std::max(median(noises), 1e-5F);
}

float GlassMap::threshold(cv::Point cell) const {
    return std::max({row_threshold_[cell.y], col_threshold_[cell.x], sound_share() * ground_(cell)});
}

void GlassMap::flag(cv::Mat1b& flags) const {
    const float share = sound_share();
    const float darker_counts = dark_field_ ? 0 : -1;  // nothing is darker than the dark field's ground
    for_each_row(flags.rows, [&](int y) {
        const float* light = light_[y];
        const float* ground = ground_[y];
        const float* by_col = col_threshold_.data();
        const float by_row = row_threshold_[y];
        std::uint8_t* __restrict out = flags[y];
        for (int x = 0, width = flags.cols; x < width; ++x) {
            const float least = std::max(std::max(by_row, float{by_col[x]}), share * ground[x]);
            const float away = std::max(light[x] - ground[x], darker_counts * (light[x] - ground[x]));
            const auto level = static_cast<std::uint8_t>(int{away > faint_share * least} + int{away > least});
            out[x] = level > out[x] ? level : out[x];
        }
    });
}

}  // namespace panelcheck::vision
