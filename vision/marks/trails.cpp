#include "vision/marks/trails.h"

#include <numbers>
#include <numeric>

#include <opencv2/imgproc.hpp>

#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// A scratch fades towards its ends, so a ridge is followed lower than it is believed.
constexpr float ridge_to_follow = 0.17F;
constexpr float ridge_to_believe = 0.32F;
/// What a ridge must have above that, summed over its length in pixels. The hairlines of used glass have less.
constexpr double spare_ridge_px = 15;
/// Under another mark a ridge cannot be seen. It is credited with a little less than would keep it going.
constexpr float hidden_ridge = 0.65F * ridge_to_follow;
/// With this much evidence on both flanks, a ridge is only the grain of something wider.
constexpr float buried_flanks = 0.4F;
/// Bands of up to about 120 pixels across.
constexpr int coarsest_cell_px = 32;

constexpr float flank_cells = 2.5F;  // just clear of the widest ridge of a scale
constexpr int stride_cells = 3;
constexpr int sight_cells = 12;  // enough to tell a heading among grains, and short enough for a bend
constexpr int least_strides = 3;

/// A wide band averages more grains, and so is sure at a lower height.
float ease_at(float cell_px) {
    constexpr float widest_thin_cell_px = 4;
    return std::min(1.0F, std::pow(cell_px / widest_thin_cell_px, -0.4F));
}

cv::Point2f turned_by(cv::Point2f heading, float radians) {
    const float cosine = std::cos(radians);
    const float sine = std::sin(radians);
    return {heading.x * cosine - heading.y * sine, heading.x * sine + heading.y * cosine};
}

/// Follows the ridges of one scale, in its cells.
class Tracker {
public:
    Tracker(const cv::Mat1f& evidence, float cell_px, double longest_gap)
        : evidence_(evidence),
          cell_px_(cell_px),
          ease_(ease_at(cell_px)),
          patience_(ease_ * ridge_to_follow * static_cast<float>(longest_gap) / cell_px / stride_cells) {}

    void add_trails(std::vector<Trail>& trails) const {
        cv::Mat1b visited(evidence_.size(), 0);
        for (const Seed& seed : seeds()) {
            if (visited(seed.at) != 0) {
                continue;
            }
            Trail trail{{seed.at}, {}, cell_px_};
            extend(trail, seed.heading);
            std::ranges::reverse(trail.path);
            std::ranges::reverse(trail.heights);
            extend(trail, trail.heights.empty() ? -seed.heading : course_lately(trail.path));
            for (std::size_t i = 1; i < trail.path.size(); ++i) {
                cv::line(visited, trail.path[i - 1], trail.path[i], 1, 3);
            }
            for (cv::Point2f& point : trail.path) {
                point = (point + cv::Point2f(0.5F, 0.5F)) * cell_px_ - cv::Point2f(0.5F, 0.5F);
            }
            if (trail.convincing()) {
                trails.push_back(std::move(trail));
            }
        }
    }

private:
    struct Seed {
        cv::Point at;
        cv::Point2f heading;
        float height = 0;
    };

    /// How far the mean evidence along so many cells exceeds that of the higher flank. An edge has no height.
    float ridge(cv::Point2f start, cv::Point2f heading, int cells) const {
        const cv::Point2f aside = cv::Point2f(-heading.y, heading.x) * flank_cells;
        float middle = 0;
        float left = 0;
        float right = 0;
        for (int i = 0; i < cells; ++i) {
            const cv::Point2f at = start + heading * (static_cast<float>(i) + 0.5F);
            middle += interpolate(evidence_, at);
            left += interpolate(evidence_, at + aside);
            right += interpolate(evidence_, at - aside);
        }
        const auto count = static_cast<float>(cells);
        return std::min(left, right) > buried_flanks * count ? 0 : (middle - std::max(left, right)) / count;
    }

    Seed seed_in(cv::Rect square) const {
        constexpr int directions = 20;  // so that the ends of a line of sight lie a cell apart
        Seed seed{square.tl()};
        for (int y = square.y; y < square.br().y; ++y) {
            for (int x = square.x; x < square.br().x; ++x) {
                seed.at = evidence_(y, x) > evidence_(seed.at) ? cv::Point(x, y) : seed.at;
            }
        }
        for (int i = 0; i < directions && evidence_(seed.at) > ease_ * ridge_to_believe; ++i) {
            const cv::Point2f heading =
                turned_by({1, 0}, std::numbers::pi_v<float> * static_cast<float>(i) / directions);
            const float height = ridge(cv::Point2f(seed.at) - heading * (sight_cells / 2.0), heading, sight_cells);
            seed = height > seed.height ? Seed{seed.at, heading, height} : seed;
        }
        return seed;
    }

    /// The highest cell of each small square, where a ridge runs through it. The best come first.
    std::vector<Seed> seeds() const {
        constexpr int side = 4;
        std::vector<Seed> found;
        for (int y = 0; y < evidence_.rows; y += side) {
            for (int x = 0; x < evidence_.cols; x += side) {
                const Seed seed =
                    seed_in({x, y, std::min(side, evidence_.cols - x), std::min(side, evidence_.rows - y)});
                if (seed.height > ease_ * ridge_to_believe) {
                    found.push_back(seed);
                }
            }
        }
        std::ranges::stable_sort(found, std::greater(), &Seed::height);
        return found;
    }

    static cv::Point2f course_lately(const Path& path) {
        constexpr std::size_t strides = 6;
        const cv::Point2f chord = path.back() - path[path.size() - 1 - std::min(strides, path.size() - 1)];
        return chord / cv::norm(chord);
    }

    /// Where the next stride starts and which way it goes: along the best ridge in sight, or straight on if none is.
    std::pair<cv::Point2f, cv::Point2f> steer(cv::Point2f from, cv::Point2f heading) const {
        constexpr int turns = 3;
        constexpr float turn_radians = 0.05F;
        // These are in the ridge's height. Without them, a trail would swerve to each grain.
        constexpr float turn_cost = 0.04F;
        constexpr float shift_cost = 0.08F;  // for a cell
        constexpr float least_in_sight = 0.1F;
        std::pair stride(from, heading);
        float best = 0;
        for (int turn = -turns; turn <= turns; ++turn) {
            const cv::Point2f way = turned_by(heading, turn_radians * static_cast<float>(turn));
            for (const float shift : {0.0F, -0.5F, 0.5F}) {
                const cv::Point2f start = from + cv::Point2f(-heading.y, heading.x) * shift;
                const float worth = std::max(ridge(start, way, sight_cells), least_in_sight) -
                                    turn_cost * static_cast<float>(std::abs(turn)) - shift_cost * std::abs(shift);
                if (worth > best) {
                    best = worth;
                    stride = {start, way};
                }
            }
        }
        return stride;
    }

    /// Goes on until patience runs out, and ends where the trail was at its best.
    void extend(Trail& trail, cv::Point2f heading) const {
        const cv::Rect2f inside(grown({{}, evidence_.size()}, 1));
        std::size_t best_size = trail.path.size();
        // A ring would lead on for ever.
        const std::size_t most = best_size + (evidence_.rows + evidence_.cols) / stride_cells;
        for (float shortfall = 0; shortfall < patience_ && trail.path.size() < most;) {
            const auto [start, way] = steer(trail.path.back(), heading);
            const cv::Point2f end = start + way * stride_cells;
            if (!inside.contains(end)) {
                break;
            }
            trail.path.push_back(end);
            trail.heights.push_back(
                std::max(ridge(start, way, stride_cells), ease_ * hidden_ridge * interpolate(evidence_, end)));
            heading = trail.heights.size() > least_strides ? 2 * way + course_lately(trail.path) : way;
            heading /= cv::norm(heading);
            shortfall = std::max(shortfall + ease_ * ridge_to_follow - trail.heights.back(), 0.0F);
            best_size = shortfall > 0 ? best_size : trail.path.size();
        }
        trail.path.resize(best_size);
        trail.heights.resize(best_size - 1);
    }

    const cv::Mat1f& evidence_;
    float cell_px_;
    float ease_;
    float patience_;  // what an empty gap of the longest length falls short by
};

}  // namespace

bool Trail::convincing() const {
    const double level = ease_at(cell_px) * ridge_to_believe;
    const cv::Range best = best_stretch(heights, level);
    const double spare =
        std::accumulate(heights.begin() + best.start, heights.begin() + best.end, -level * best.size());
    return heights.size() >= least_strides && spare * stride_cells * cell_px > spare_ridge_px;
}

Trail Trail::clear_of(const std::vector<Mark>& lines) const {
    std::vector<float> own = heights;
    const cv::Rect extent = cv::boundingRect(path);
    const double near = cell_px + 1;
    for (const Mark& line : lines) {
        for (std::size_t i = 0, steps = overlap(line.bounds(near), extent) ? own.size() : 0; i < steps; ++i) {
            own[i] = line.distance_to((path[i] + path[i + 1]) / 2) < near ? ease_at(cell_px) * hidden_ridge : own[i];
        }
    }
    const cv::Range best = best_stretch(own, ease_at(cell_px) * ridge_to_follow);
    return {{path.begin() + best.start, path.begin() + best.end + 1},
            {own.begin() + best.start, own.begin() + best.end},
            cell_px};
}

std::vector<Trail> trails_in(cv::Mat1f evidence, double longest_gap) {
    std::vector<Trail> trails;
    for (int cell_px = 1; cell_px <= coarsest_cell_px && std::min(evidence.rows, evidence.cols) > 2; cell_px *= 2) {
        Tracker(evidence, static_cast<float>(cell_px), longest_gap).add_trails(trails);
        cv::Mat1f halved;
        cv::resize(evidence, halved, {}, 0.5, 0.5, cv::INTER_AREA);
        evidence = halved;
    }
    std::ranges::stable_sort(trails, std::greater(), [](const Trail& trail) {
        return std::accumulate(trail.heights.begin(), trail.heights.end(), 0.0) * trail.cell_px;
    });
    return trails;
}

cv::Range best_stretch(const std::vector<float>& values, double level) {
    cv::Range best(0, 0);
    double most = 0;
    double sum = 0;
    for (int i = 0, start = 0; i < std::ssize(values); ++i) {
        sum = std::max(sum + values[i] - level, 0.0);
        start = sum > 0 ? start : i + 1;
        if (sum > most) {
            most = sum;
            best = {start, i + 1};
        }
    }
    return best;
}

}  // namespace panelcheck::vision
