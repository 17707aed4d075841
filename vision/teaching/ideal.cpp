#include "vision/teaching/ideal.h"

#include <mutex>

#include <opencv2/imgproc.hpp>

#include "vision/marks/mark.h"
#include "vision/signal/parallel.h"
#include "vision/signal/tiles.h"
#include "vision/surface/chips.h"
#include "vision/surface/variation.h"
#include "vision/teaching/ranks.h"

namespace panelcheck::vision {
namespace {

/// A bead of resin has its deepest bays this far apart, and on the next module they lie anywhere between.
constexpr double bay_spacing_mm = 1.5;
/// The next module may stray by this many times as much as the few that were seen.
constexpr double headroom = 1.5;

/// An edge that has moved by a share of a cell departs by half that share of its relief. The mapping's own error, and
/// the way that the edge falls on the bins, explain less than this.
constexpr float relief_when_moved = 0.3F;

cv::Mat square_of(double reach_mm, double cell_mm) {
    const int side = 2 * cvCeil(reach_mm / cell_mm) + 1;
    return cv::Mat1b::ones(side, side);
}

/// How far the modules stray near each cell, passing over the few that stray farthest there.
class Straying {
public:
    Straying(std::size_t passed_over, double reach_mm, double cell_mm)
        : rank_(passed_over), ranks_(rank_ + 1), near_(square_of(reach_mm, cell_mm)) {}

    void add(const cv::Mat1f& strays, const GlassGrid& grid) {
        cv::Mat1f spread;
        cv::dilate(on_taught_cells(strays, grid), spread, near_);
        const std::lock_guard alone(mutex_);
        ranks_.add(spread);
    }
    cv::Mat1f learnt() const { return cv::Mat1f(cv::max(ranks_.at(rank_), 0) * headroom); }

private:
    std::size_t rank_;
    Ranks ranks_;
    cv::Mat near_;
    std::mutex mutex_;
};

/// The lowest and the highest pixel of each bin, smoothed as for a close look.
std::array<cv::Mat1f, 2> extremes_of(const Exposure& exposure) {
    constexpr int band_bins = 16;  // so that a band stays in the processor's cache
    const cv::Size size = exposure.size() / bin_px;
    std::array extremes{cv::Mat1f(size, HUGE_VALF), cv::Mat1f(size, -HUGE_VALF)};
    for (int top = 0; top < size.height; top += band_bins) {
        const cv::Range rows(top * bin_px, std::min(top + band_bins, size.height) * bin_px);
        const cv::Rect area = grown({0, rows.start, exposure.size().width, rows.size()}, 2) & exposure.bounds();
        const cv::Mat1f light = smoothed(without_hot_pixels(exposure.read(area)));
        for (int y = rows.start; y < rows.end; ++y) {
            const float* pixels = light[y - area.y];
            float* __restrict low = extremes[0][y / bin_px];
            float* __restrict high = extremes[1][y / bin_px];
            for (int bin = 0; bin < size.width; ++bin) {
                for (int i = 0; i < bin_px; ++i) {
                    low[bin] = std::min(low[bin], pixels[bin * bin_px + i]);
                    high[bin] = std::max(high[bin], pixels[bin * bin_px + i]);
                }
            }
        }
    }
    return extremes;
}

/// One module beside the ideal, on its own cells.
class Comparison {
public:
    Comparison(const Exposure& exposure, Light light, const GlassGrid& grid, const cv::Mat1f& ideal)
        : exposure_(exposure), light_(light), grid_(grid), ideal_(ideal), seen_(grid.sample(exposure.binned())) {
        per_gain_ = 1 / gain_over(seen_, ideal);
        seen_ *= per_gain_;
        cv::Mat1f excess(grid.size);
        find_excess(seen_, ideal, 1, light, excess);
        const cv::Mat1f long_part = long_part_of(excess, grid.step.x);
        ground_ = each([&](cv::Point cell) { return ideal(cell) + long_part(cell) * excess_unit(light, ideal(cell)); });
    }

    /// Any long edge may lie elsewhere on the next module, though it lay alike on these.
    cv::Mat1f sway() const {
        return each([&](cv::Point cell) {
            return std::max(std::abs(ground_(cell) - ideal_(cell)), relief_at(seen_, cell).height());
        });
    }

    cv::Mat1f room() const {
        return each([&](cv::Point cell) {
            const float excess = seen_(cell) - ground_(cell);
            const float beyond = beyond_usual(excess, -excess, cell) - relief_at(ground_, cell).slack_in_bins();
            return beyond > 0 ? beyond + sound_departure(light_, ground_(cell)) / 2 : 0;
        });
    }

    cv::Mat1f grain() const {
        const std::array<cv::Mat1f, 2> extremes = extremes_of(exposure_);
        const cv::Mat1f low = grid_.sample(extremes[0]);
        const cv::Mat1f high = grid_.sample(extremes[1]);
        return each([&](cv::Point cell) {
            const float level = ground_(cell);
            const Relief relief = relief_at(ground_, cell);
            return beyond_usual(high(cell) * per_gain_ - level - relief.reach_in_pixels(level, 1),
                                level - low(cell) * per_gain_ - relief.reach_in_pixels(level, -1), cell);
        });
    }

    /// The ideal's own relief, where an edge of it has moved: on the next module it may have moved clear of its place.
    cv::Mat1f moved() const {
        const cv::Mat1f excess = smoothed(cv::Mat1f(seen_ - ground_));
        const cv::Mat1f soft = smoothed(ground_);
        return each([&](cv::Point cell) {
            const float beyond = beyond_usual(excess(cell), -excess(cell), cell);
            const bool moved = beyond > 0 && beyond > relief_when_moved * relief_at(soft, cell).height();
            return moved ? relief_at(ideal_, cell).height() : 0;
        });
    }

    /// In the outermost cells, what is seen where chips are looked for.
    cv::Mat1f rim(double blur_px) const {
        cv::Mat1f strays(grid_.size, 0.0F);
        const double depth = chip_search_depth_mm(light_, grid_.pixel_mm, blur_px);
        for (const Side& side : sides_of(grid_.glass.outline)) {
            const int steps = cvFloor((side.length - 2 * depth) / grid_.step.x);
            for (int step = 0; step <= steps; ++step) {
                const cv::Point2d mm = side.at(depth + step * grid_.step.x, depth);
                const cv::Point near = grid_.cell_at(mm);
                const cv::Point cell(std::clamp(near.x, 0, strays.cols - 1), std::clamp(near.y, 0, strays.rows - 1));
                const float excess = exposure_.at(grid_.glass.mapping.project(mm)) * per_gain_ - ideal_(cell);
                strays(cell) = std::max(strays(cell), beyond_usual(excess, -excess, cell));
            }
        }
        return strays;
    }

private:
    /// Noise and the glass's own sheen have their room in the threshold. Nothing is darker than the dark field's
    /// ground.
    float beyond_usual(float lighter, float darker, cv::Point cell) const {
        return (light_ == Light::dark_field ? lighter : std::max(lighter, darker)) -
               sound_departure(light_, ground_(cell)) / 2;
    }

    template <typename Value>
    cv::Mat1f each(Value value) const {
        cv::Mat1f map(grid_.size);
        for (int y = 0; y < map.rows; ++y) {
            for (int x = 0; x < map.cols; ++x) {
                map(y, x) = value(cv::Point(x, y));
            }
        }
        return map;
    }

    const Exposure& exposure_;
    Light light_;
    const GlassGrid& grid_;
    cv::Mat1f ideal_;
    cv::Mat1f seen_;  // as bright as the ideal
    cv::Mat1f ground_;
    float per_gain_ = 1;
};

}  // namespace

Ideal learn_ideal(const std::vector<SoundModule>& modules, const std::vector<cv::Mat1f>& lights, Light light,
                  const Geometry& geometry, const Taught& taught) {
    const std::size_t count = modules.size();
    Ranks levels(count / 2 + 1);
    for (const cv::Mat1f& own : lights) {
        levels.add(own);
    }
    const cv::Mat1f ideal = levels.median_of(count);
    // What only so few modules show in one place is a blemish of theirs. The ideal's own relief is none.
    const std::size_t blemished = std::max<std::size_t>(2, count / 4);
    Straying sway(blemished, wander_mm, taught.cell_mm);
    Straying room(blemished, wander_mm, taught.cell_mm);
    Straying grain(blemished, wander_mm, taught.cell_mm);
    Straying rim(blemished, 2 * wander_mm, taught.cell_mm);  // a line gives far fewer samples than an area
    Straying moved(0, wander_mm, taught.cell_mm);
    Straying along_edges(1, bay_spacing_mm, taught.cell_mm);
    in_parallel(count, [&](std::size_t i) {
        const GlassGrid grid = modules[i].grid(geometry, taught);
        const Comparison module(modules[i].under(light), light, grid, ideal(grid.among_taught));
        sway.add(module.sway(), grid);
        const cv::Mat1f strays = module.room();
        room.add(strays, grid);
        along_edges.add(strays, grid);
        grain.add(module.grain(), grid);
        rim.add(module.rim(modules[i].blur_px), grid);
        moved.add(module.moved(), grid);
    });
    // Nothing that moves departs by more than the ideal's own contrast within its reach.
    cv::Mat1f contrast;
    cv::morphologyEx(ideal, contrast, cv::MORPH_GRADIENT, square_of(wander_mm, taught.cell_mm));
    const cv::Mat1f of_moved(
        cv::max(cv::Mat(moved.learnt() / headroom), cv::Mat(cv::min(along_edges.learnt(), cv::Mat(contrast)))));
    return {ideal, sway.learnt(), cv::Mat1f(cv::max(room.learnt(), cv::Mat(of_moved))),
            cv::Mat1f(cv::max(grain.learnt(), cv::Mat(of_moved))), rim.learnt()};
}

double unlike_area(const cv::Mat1f& one, const cv::Mat1f& other, Light light, double cell_mm) {
    cv::Mat1f low;
    cv::Mat1f high;
    cv::erode(other, low, square_of(wander_mm, cell_mm));
    cv::dilate(other, high, square_of(wander_mm, cell_mm));
    int unlike = 0;
    for (std::size_t i = 0; i < one.total(); ++i) {
        const float beyond = std::max(one[0][i] - high[0][i], low[0][i] - one[0][i]);
        unlike += beyond > headroom * sound_departure(light, std::min(one[0][i], high[0][i])) ? 1 : 0;
    }
    return unlike * cell_mm * cell_mm;
}

}  // namespace panelcheck::vision
