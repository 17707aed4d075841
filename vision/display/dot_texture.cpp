#include "vision/display/dot_texture.h"

#include <opencv2/imgproc.hpp>

#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr double pixels_to_learn_from = 30'000;

/// A straight line through the excess at one place in the cell, against the lens's softness.
class Trend {
public:
    void add(float softness, float excess) {
        sums_ += cv::Vec<float, 5>(1, softness, softness * softness, excess, softness * excess);
    }

    /// Both terms keep near zero until there are samples to move them.
    cv::Vec2f terms() const {
        const cv::Matx22f normal(sums_[0] + 0.5F, sums_[1], sums_[1], sums_[2] + 0.02F);
        return normal.solve(cv::Vec2f(sums_[3], sums_[4]), cv::DECOMP_LU);
    }

private:
    cv::Vec<float, 5> sums_;
};

/// Spread evenly over the display, and with sound dots all around.
std::vector<cv::Point> sound_cells(const AllOn& all_on, const cv::Mat1b& suspect) {
    const double pitch = pitch_in_pixels(all_on.grid.mapping(), all_on.grid.geometry());
    const auto wanted = std::max<std::size_t>(cvCeil(pixels_to_learn_from / (pitch * pitch)), 24);
    const auto sound = [&](cv::Point cell) {
        for (int i = 0; i < 9; ++i) {
            const cv::Point near = cell + cv::Point(i % 3 - 1, i / 3 - 1);
            if (suspect(near) != 0 || !(std::abs(all_on.evenness.ratio(near) - 1) < 0.15F)) {
                return false;
            }
        }
        return true;
    };
    const cv::Size inner = all_on.grid.size() - cv::Size(2, 2);
    std::vector<cv::Point> cells;
    for (std::size_t i = 1; i < 8 * wanted && cells.size() < wanted; ++i) {
        // Any number of these two irrational steps covers a rectangle evenly.
        const auto along = [i](double step, int count) {
            return 1 + static_cast<int>(std::fmod(static_cast<double>(i) * step, 1) * count);
        };
        if (const cv::Point cell(along(0.7548776662, inner.width), along(0.5698402910, inner.height)); sound(cell)) {
            cells.push_back(cell);
        }
    }
    return cells;
}

}  // namespace

DotTexture::DotTexture(const AllOn& all_on, const DotModel& model, const cv::Mat1b& suspect)
    : blur_(all_on.shape.blur) {
    constexpr int places = 1 << learnt_bits;
    const DotGrid& grid = all_on.grid;
    const std::vector<cv::Point> cells = sound_cells(all_on, suspect);
    for (const cv::Point cell : cells) {
        usual_sigma_ += blur_.at(grid.centre(cell)).sigma / static_cast<double>(cells.size());
    }
    std::vector<Trend> trends(std::size_t{places} * places);
    for (const cv::Point cell : cells) {
        const Point low = grid.geometry().pixel_centre(cell.x - 0.5, cell.y - 0.5);
        const Point high = grid.geometry().pixel_centre(cell.x + 0.5, cell.y + 0.5);
        const cv::Rect area = grid.mapping().bounds({low.x, low.y, high.x, high.y}) & all_on.exposure.bounds();
        const cv::Mat1f light = without_hot_pixels(all_on.exposure.read(area));
        const DotModel::Shares& shares = model.at(grid.centre(cell));
        const float softness = softness_at(grid.centre(cell));
        const float level = all_on.levels.level(cell);
        const float black = all_on.levels.black + usual_glare * level;
        for (const Tile& tile : tiles_of(area, 80, [&](cv::Point2d pixel) { return grid.to_cell(pixel); })) {
            tile.walk([&](int x, int y, cv::Point2f place) {
                if (const cv::Point at = DotModel::in_steps(place); DotModel::nearest_cell(at) == cell) {
                    const float expected = black + (1 - usual_glare) * shares.light(all_on.levels.level, at);
                    trends[place_in_cell(at.y, learnt_bits) * places + place_in_cell(at.x, learnt_bits)].add(
                        softness, (light(y - area.y, x - area.x) - expected) / level);
                }
            });
        }
    }
    cv::Mat2f learnt(places, places);
    std::transform(trends.begin(), trends.end(), learnt.begin(), [](const Trend& trend) { return trend.terms(); });
    cv::resize(learnt, table_, {1 << fine_bits, 1 << fine_bits});
}

}  // namespace panelcheck::vision
