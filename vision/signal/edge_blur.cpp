#include "vision/signal/edge_blur.h"

#include <cmath>

#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr int lines_each_way = 11;
constexpr float least_rise = 0.025F;

struct Edge {
    float rise = 0;
    float sigma = 0;
};

/// The median of three neighbouring rows or columns, which leaves out hot pixels.
std::vector<float> read_line(const Exposure& exposure, cv::Rect strip) {
    const cv::Mat1f light = exposure.read(strip);
    const bool across = strip.height == 3;
    const int along = across ? 1 : 3;
    const int aside = across ? strip.width : 1;
    std::vector<float> line(across ? strip.width : strip.height);
    const float* first = light[0];
    for (float& value : line) {
        value = std::clamp(first[2 * aside], std::min(first[0], first[aside]), std::max(first[0], first[aside]));
        first += along;
    }
    return line;
}

/// From the distance between 20 and 80 % of the way from line[from] to line[to].
Edge edge_between(const std::vector<float>& line, int from, int to) {
    const auto share = [&](int i) { return (line[i] - line[from]) / (line[to] - line[from]); };
    int upper = from + 1;
    while (share(upper) < 0.5F) {
        ++upper;
    }
    int lower = upper - 1;
    while (share(upper) < 0.8F) {
        ++upper;
    }
    while (share(lower) > 0.2F) {
        --lower;
    }
    const float distance = static_cast<float>(upper - lower) -
                           (share(upper) - 0.8F) / (share(upper) - share(upper - 1)) -
                           (0.2F - share(lower)) / (share(lower + 1) - share(lower));
    return {std::abs(line[to] - line[from]), distance / 1.683F};
}

/// A run may hold two steps, as from a light nest down to the glass and on to the polarizer. Gives the steeper one.
Edge steepest_edge_between(const std::vector<float>& line, int from, int to) {
    const Edge whole = edge_between(line, from, to);
    const float sign = line[to] > line[from] ? 1 : -1;
    // One blurred step takes a whole sigma for two fifths of its rise.
    for (int span = 1; static_cast<float>(2 * span) < whole.sigma; ++span) {
        for (int i = from; i + span <= to; ++i) {
            const int first = std::max(i - span - 2, from);
            const int last = std::min(i + 2 * span + 2, to);
            if (sign * (line[i + span] - line[i]) > 0.4F * whole.rise &&
                sign * (line[last] - line[first]) > 0.3F * whole.rise) {
                return edge_between(line, first, last);
            }
        }
    }
    return whole;
}

/// Each run between a low and a high of the line is an edge.
void add_edges(const std::vector<float>& line, std::vector<Edge>& edges) {
    const auto [lowest, highest] = std::minmax_element(line.begin(), line.end());
    const float range = *highest - *lowest;
    if (range < least_rise) {
        return;
    }
    const int count = static_cast<int>(line.size());
    const auto add = [&](int from, int to) {
        if (std::abs(line[to] - line[from]) > range / 2) {
            edges.push_back(steepest_edge_between(line, from, to));
        }
    };
    for (const float sign : {1.0F, -1.0F}) {
        int start = 0;
        int peak = 0;
        for (int i = 1; i < count; ++i) {
            if (sign * (line[peak] - line[i]) > range / 8 || sign * line[i] < sign * line[start]) {
                add(start, peak);
                start = peak = i;
            } else if (sign * line[i] > sign * line[peak]) {
                peak = i;
            }
        }
        add(start, peak);
    }
}

}  // namespace

std::optional<double> edge_blur_px(const Exposure& exposure, cv::Rect area) {
    area &= exposure.bounds();
    if (std::min(area.width, area.height) < 8) {
        return std::nullopt;
    }
    std::vector<Edge> edges;
    for (int i = 1; i <= lines_each_way; ++i) {
        const int y = area.y + (area.height - 3) * i / (lines_each_way + 1);
        const int x = area.x + (area.width - 3) * i / (lines_each_way + 1);
        add_edges(read_line(exposure, {area.x, y, area.width, 3}), edges);
        add_edges(read_line(exposure, {x, area.y, 3, area.height}), edges);
    }
    constexpr std::size_t fewest = 6;
    if (edges.size() < fewest) {
        return std::nullopt;
    }
    std::sort(edges.begin(), edges.end(), [](Edge a, Edge b) { return a.rise > b.rise; });
    std::vector<float> sigmas;
    for (const Edge edge : edges) {
        if (edge.rise > 0.7F * edges[fewest - 1].rise) {
            sigmas.push_back(edge.sigma);
        }
    }
    // Noise alone makes runs at every other pixel; no picture has edges that close.
    if (sigmas.size() > static_cast<std::size_t>(lines_each_way * (area.width + area.height) / 5)) {
        return std::nullopt;
    }
    // An edge that is crossed at a slant looks softer than it is, so the sharper ones are nearer the truth.
    const double seen = quantile(sigmas, 0.35);
    constexpr double interpolation_variance = 0.12;
    return std::sqrt(std::max(seen * seen - interpolation_variance, 0.09));
}

std::optional<double> outline_blur_px(const Exposure& exposure, cv::Rect bounds) {
    constexpr int reach = 240;
    constexpr double plainly_sharp = 1.8;
    const cv::Rect area = grown(bounds, std::max(40, bounds.width / 30));
    const cv::Point middle = (bounds.tl() + bounds.br()) / 2;
    std::optional<double> least;
    // A chip's slanting edges look soft, so one place can show that the lens is in focus but not that it is out.
    for (const cv::Point near :
         {cv::Point(middle.x, bounds.y), cv::Point(bounds.x, middle.y), cv::Point(bounds.br().x, middle.y)}) {
        if (least.value_or(HUGE_VAL) > plainly_sharp) {
            const std::optional<double> blur = edge_blur_px(exposure, area & grown({near, near}, reach));
            least = blur && *blur < least.value_or(HUGE_VAL) ? blur : least;
        }
    }
    return least ? least : edge_blur_px(exposure, area);
}

}  // namespace panelcheck::vision
