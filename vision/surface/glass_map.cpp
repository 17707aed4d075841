#include "vision/surface/glass_map.h"

#include <cmath>

#include "vision/signal/large_image.h"
#include "vision/signal/parallel.h"
#include "vision/signal/spaced_median.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"
#include "vision/surface/variation.h"

namespace panelcheck::vision {
namespace {

constexpr float sigmas_to_plain = 6;
constexpr float faint_share = 0.55F;

/// Whichever of two grounds the light departs from more: a line along one direction hides in that one's median.
float farther(float light, float one, float other) {
    return std::abs(light - other) > std::abs(light - one) ? other : one;
}

/// The contrast of the stripes in a row of pads, whatever their pitch.
float stripes_of(const cv::Mat1f& row) {
    constexpr int stretches = 15;
    std::array<float, stretches> ranges{};
    for (int i = 0; i < stretches; ++i) {
        const float* first = row[0] + (row.cols - 1) * i / stretches;
        const auto [low, high] = std::minmax_element(first, first + std::min(row.cols / stretches + 1, 24));
        ranges[i] = *high - *low;
    }
    return quantile(ranges, 0.7);
}

float usual_of(const cv::Mat1f& line) {
    std::vector<float> sample = sample_of(line, 15);
    return median(sample);
}

/// From the nearest whole glass along the edge, so that the medians beside a chip are not drawn to it.
void fill_chips(const cv::Mat1b& chipped, cv::Mat1f& light) {
    std::vector<cv::Point> cells;
    if (!chipped.empty()) {
        cv::findNonZero(chipped, cells);
    }
    const cv::Rect all({}, light.size());
    for (const cv::Point cell : cells) {
        const bool at_side = std::min(cell.x, all.width - 1 - cell.x) < std::min(cell.y, all.height - 1 - cell.y);
        const cv::Point along = at_side ? cv::Point(0, 1) : cv::Point(1, 0);
        const auto whole = [&](cv::Point other) { return all.contains(other) && chipped(other) == 0; };
        for (cv::Point step = along; all.contains(cell + step) || all.contains(cell - step); step += along) {
            if (whole(cell + step) || whole(cell - step)) {
                light(cell) = light(whole(cell + step) ? cell + step : cell - step);
                break;
            }
        }
    }
}

}  // namespace

GlassMap::GlassMap(const Exposure& exposure, Light light, const GlassGrid& grid, const cv::Mat1b& chipped)
    : shone_(light), ideal_(grid.ideal(light)) {
    cv::Mat1f bins = exposure.binned();
    light_ = grid.sample(bins);
    // Fresh memory costs more than the arithmetic here, so the bins' is used again where it is large enough.
    ground_ = bins.total() >= light_.total()
                  ? bins.reshape(1, 1).colRange(0, grid.size.area()).reshape(1, grid.size.height)
                  : large_image(grid.size);
    if (ideal_) {
        follow_ideal(grid, chipped);
    } else {
        fill_chips(chipped, light_);
        find_ground(grid);
        bare_long_cracks(grid);
        level_active_area(grid.active);
    }
    measure_scatter(exposure, grid);
    if (ideal_) {
        take_off_room();
    }
    if (!chipped.empty()) {
        ideal_ ? ground_.copyTo(light_, chipped) : light_.copyTo(ground_, chipped);
    }
}

void GlassMap::follow_ideal(const GlassGrid& grid, const cv::Mat1b& chipped) {
    gain_ = gain_over(light_, ideal_->light);
    find_excess(light_, ideal_->light, gain_, shone_, ground_);
    fill_chips(chipped, ground_);
    // Limited before the medians too, so that a long crack is not taken for an edge where it crosses one.
    for_each_row(ground_.rows, [&, gain = gain_, light = shone_](int y) {
        const float* ideal = ideal_->light[y];
        const float* sway = ideal_->sway[y];
        float* __restrict excess = ground_[y];
        for (int x = 0, width = ground_.cols; x < width; ++x) {
            const float level = gain * ideal[x];
            const float most = (gain * sway[x] + sound_departure(light, level)) / excess_unit(light, level);
            excess[x] = std::min(std::max(excess[x], -most), most);
        }
    });
    const cv::Mat1f long_part = long_part_of(ground_, grid.step.x);
    for_each_row(ground_.rows, [&, gain = gain_, light = shone_](int y) {
        const float* ideal = ideal_->light[y];
        const float* sway = ideal_->sway[y];
        const float* own = long_part[y];
        float* __restrict ground = ground_[y];
        for (int x = 0, width = ground_.cols; x < width; ++x) {
            const float level = gain * ideal[x];
            const float most = gain * sway[x] + sound_departure(light, level);
            ground[x] = level + std::min(std::max(own[x] * excess_unit(light, level), -most), most);
        }
    });
    if (shone_ == Light::bright_field) {
        allow_bare_edge(grid);
    }
}

void GlassMap::allow_bare_edge(const GlassGrid& grid) {
    const int depth = std::min(cvCeil(wander_mm / grid.step.x), std::min(ground_.cols, ground_.rows) / 2);
    const int right = ground_.cols - depth;
    const int bottom = ground_.rows - depth;
    for (const cv::Rect strip : {cv::Rect(0, 0, ground_.cols, depth), cv::Rect(0, bottom, ground_.cols, depth),
                                 cv::Rect(0, 0, depth, ground_.rows), cv::Rect(right, 0, depth, ground_.rows)}) {
        std::vector<float> ideals = sample_of(ideal_->light(strip), 200);
        const float bare = gain_ * quantile(ideals, 0.9);
        cv::Mat ground = ground_(strip);
        cv::max(ground, cv::Mat(cv::min(light_(strip), bare)), ground);
    }
}

void GlassMap::take_off_room() {
    const float least = faint_share * row_threshold_.front();
    for_each_row(light_.rows, [&](int y) {
        for (int x = 0; x < light_.cols; ++x) {
            if (const float excess = departure({x, y}); std::abs(excess) > least) {
                // Faint edges, each too faint to be learnt, add up where they meet.
                const float usual = threshold({x, y});
                const float near_edges = std::clamp(gain_ * ideal_->sway(y, x) - usual, 0.0F, usual);
                const float room =
                    std::max(gain_ * ideal_->room(y, x), near_edges) + relief_at(ground_, {x, y}).slack_in_bins();
                light_(y, x) -= std::clamp(excess, -room, room);
            }
        }
    });
}

cv::Mat1f GlassMap::allowance(cv::Rect cells, float sign) const {
    if (!ideal_) {
        return {};
    }
    cv::Mat1f allowed(cells.size());
    for (int i = 0; i < cells.area(); ++i) {
        const cv::Point cell = cells.tl() + cv::Point(i % cells.width, i / cells.width);
        const float reach = relief_at(ground_, cell).reach_in_pixels(ground_(cell), sign) + gain_ * ideal_->grain(cell);
        allowed[0][i] = std::max(reach - threshold(cell) / 2, 0.0F);
    }
    return allowed;
}

std::vector<float> GlassMap::ridges(const std::vector<cv::Range>& margins, bool columns, int spacing) const {
    const int count = columns ? light_.cols : light_.rows;
    std::vector<float> levels(count);
    std::vector<float> grounds(count);
    std::vector<float> heights(count);
    for (const cv::Range margin : margins) {
        if (margin.start >= margin.end) {
            continue;
        }
        for (int i = margin.start; i < margin.end; ++i) {
            levels[i] = usual_of(columns ? light_.col(i) : light_.row(i));
        }
        // Against the wide median a band stands out, and against the narrow one a thin line on a slope.
        for (const int apart : {spacing, 1}) {
            median_across(levels.data(), margin, apart, grounds.data());
            for (int i = std::max(margin.start, 1); i < std::min(margin.end, count - 1); ++i) {
                // A step falls between the bins as a ridge does, and the ground misses about a quarter of it.
                const float step = levels[std::min(i + 1, margin.end - 1)] - levels[std::max(i - 1, margin.start)];
                const float height = std::max(std::abs(levels[i] - grounds[i]), std::abs(step) / 4);
                if (height > sound_departure(shone_, grounds[i]) / 2) {
                    std::for_each(&heights[i - 1], &heights[i + 1] + 1,
                                  [height](float& near) { near = std::max(near, height); });
                }
            }
        }
    }
    return heights;
}

void GlassMap::find_ground(const GlassGrid& grid) {
    const int spacing = std::max(cvRound(sample_spacing_mm / grid.step.x), 2);
    const cv::Rect active = grid.active;
    const cv::Range all_rows(0, light_.rows);
    const cv::Range middle(active.x, active.br().x);
    const std::array margins{cv::Range(0, active.x), cv::Range(active.br().x, light_.cols)};
    // Each margin is compared with itself alone: beside the dots or the pads, all of it would be a ridge.
    const cv::Rect dots = grown(active, 4) & cv::Rect({}, light_.size());
    const int pad_row = std::clamp(grid.pad_row, dots.br().y, light_.rows);
    row_ridges_ = ridges({{0, dots.y}, {dots.br().y, pad_row}, {pad_row, light_.rows}}, false, spacing);
    col_ridges_ = ridges({{0, dots.x}, {dots.br().x, light_.cols}}, true, spacing);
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
            const bool ridged_row = row_ridges_[y] > 0 || y >= grid.pad_row;
            for (int x = corner.start; x < corner.end; ++x) {
                float& ground = ground_(y, x);
                const float down = ridged_row ? light_(y, x) : other[x];
                ground = col_ridges_[x] > 0 ? down : farther(light_(y, x), ground, down);
            }
        }
    });
}

void GlassMap::bare_long_cracks(const GlassGrid& grid) {
    constexpr int beside = 3;  // cells: past the skirt of a thin line
    const auto try_line = [&](std::vector<float>& heights, bool columns, int line) {
        const auto cells_of = [&](const cv::Mat1f& map, int at) -> cv::Mat1f {
            at = std::clamp(at, 0, (columns ? map.cols : map.rows) - 1);
            return columns ? map.col(at) : map.row(at);
        };
        const cv::Mat1f around(cv::max(cv::Mat(cells_of(light_, line - beside)), cells_of(light_, line + beside)));
        const cv::Mat1f rise(cells_of(light_, line) - around);
        const float height = usual_of(rise);
        const int last = static_cast<int>(rise.total()) - 1;
        if (height > sound_departure(shone_, usual_of(around)) && std::max(rise(0), rise(last)) > height / 2) {
            for (int near = line - 1; near <= line + 1; ++near) {
                cv::Mat1f ground = cells_of(ground_, near);
                std::transform(ground.begin(), ground.end(), around.begin(), ground.begin(), std::ranges::min);
                heights[std::clamp<std::ptrdiff_t>(near, 0, std::ssize(heights) - 1)] = -1;
            }
        }
    };
    const Box film = grid.geometry.polarizer();
    const cv::Point2d film_end = grid.cell_at(bare(Point{film.left, film.bottom}));
    const bool film_is_flush = film_end.x < 1;
    for (int y = 0; y < grid.pad_row && shone_ == Light::dark_field; ++y) {
        if (row_ridges_[y] != 0 && !(film_is_flush && std::abs(y - film_end.y) < 2 * beside)) {
            try_line(row_ridges_, false, y);
        }
    }
    for (int x = 0; x < light_.cols && shone_ == Light::dark_field; ++x) {
        if (col_ridges_[x] != 0) {
            try_line(col_ridges_, true, x);
        }
    }
}

void GlassMap::level_active_area(cv::Rect active) {
    constexpr int across = 24;
    constexpr int down = 12;
    std::vector<Bowl::Sample> samples;
    for (int i = 0; i < across * down; ++i) {
        const cv::Point cell(active.width * (2 * (i % across) + 1) / (2 * across),
                             active.height * (2 * (i / across) + 1) / (2 * down));
        samples.push_back({cell, ground_(active.tl() + cell)});
    }
    const Bowl sound(samples, active.size(), vignetting);
    const auto stained = [&](cv::Point2d cell, float ground) {
        const float level = sound.at(cell);
        return std::abs(ground - level) > 2.5F * sound_departure(shone_, std::min(level, ground));
    };
    stained_ = std::ranges::any_of(samples, [&](const Bowl::Sample& it) { return stained(it.pixel, it.value); });
    if (stained_) {
        ground_(active).forEach([&](float& ground, const int* at) {
            const cv::Point cell(at[1], at[0]);
            ground = stained(cell, ground) ? sound.at(cell) : ground;
        });
    }
}

void GlassMap::measure_scatter(const Exposure& exposure, const GlassGrid& grid) {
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
    // A thin ridge falls between the bins in one place and on them in another, and so varies by its own height.
    for (int y = 0; y < light_.rows && !ideal_; ++y) {
        if ((y < grid.active.y || y >= grid.active.br().y) && row_ridges_[y] >= 0) {
            const float by_scatter = threshold_of({0, y, light_.cols, 1}, 32, 0.7, 1.04F);
            row_threshold_[y] =
                std::max({inner, by_scatter, row_ridges_[y], y < grid.pad_row ? 0 : 2 * stripes_of(light_.row(y))});
        }
    }
    for (int x = 0; x < light_.cols && !ideal_; ++x) {
        if ((x < grid.active.x || x >= grid.active.br().x) && col_ridges_[x] >= 0) {
            col_threshold_[x] = std::max({inner, threshold_of({x, 0, 1, light_.rows}, 24, 0.5, 0.67F), col_ridges_[x]});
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
    return std::max({row_threshold_[cell.y], col_threshold_[cell.x], sound_share(shone_) * ground_(cell)});
}

bool GlassMap::has_room_at(cv::Point cell) const {
    return ideal_ && cv::Rect({}, light_.size()).contains(cell) && ideal_->room(cell) > 0;
}

bool GlassMap::may_sway(cv::Point cell, double contrast) const {
    return ideal_ && shone_ == Light::bright_field && cv::Rect({}, light_.size()).contains(cell) &&
           gain_ * ideal_->sway(cell) > contrast;
}

bool GlassMap::on_ridge(cv::Point cell) const {
    return !ideal_ && cv::Rect({}, light_.size()).contains(cell) &&
           std::max(row_ridges_[cell.y], col_ridges_[cell.x]) > 0;
}

bool GlassMap::has_edge_in(const std::vector<cv::Point>& cells) const {
    const std::array<cv::Point, 4> steps{{{2, 0}, {-2, 0}, {0, 2}, {0, -2}}};
    return std::any_of(cells.begin(), cells.end(), [&](cv::Point cell) {
        const float away = std::abs(departure(cell));
        const auto steps_down = [&](cv::Point step) {
            return !cv::Rect({}, light_.size()).contains(cell + step) ||
                   std::abs(light_(cell) - light_(cell + step)) > 0.6F * threshold(cell);
        };
        return away > 3 * threshold(cell) ||
               (away > faint_share * threshold(cell) && std::any_of(steps.begin(), steps.end(), steps_down));
    });
}

void GlassMap::flag(cv::Mat1b& flags) const {
    const float share = sound_share(shone_);
    const float darker_counts = shone_ == Light::dark_field ? 0 : -1;  // nothing is darker than the dark field's ground
    for_each_row(flags.rows, [&flags, this, share, darker_counts](int y) {
        const float* light = light_[y];
        const float* ground = ground_[y];
        const float* by_col = col_threshold_.data();
        const float by_row = row_threshold_[y];
        std::uint8_t* __restrict out = flags[y];
        for (int x = 0, width = flags.cols; x < width; ++x) {
            const float by_place = by_col[x] > by_row ? by_col[x] : by_row;
            const float least = share * ground[x] > by_place ? share * ground[x] : by_place;
            const float excess = light[x] - ground[x];
            const float away = excess > 0 ? excess : darker_counts * excess;
            const auto level = static_cast<std::uint8_t>(int{away > faint_share * least} + int{away > least});
            out[x] = level > out[x] ? level : out[x];
        }
    });
}

}  // namespace panelcheck::vision
