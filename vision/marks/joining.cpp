#include <algorithm>
#include <cmath>
#include <optional>

#include "vision/marks/extraction.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// One end of a mark, and the way that it points. A round speck points nowhere.
struct End {
    cv::Point2f at;
    cv::Point2f heading;
};

bool is_line(const Mark& mark) {
    return mark.shape == Mark::Shape::line;
}

/// A line, or a dash too short to be one.
bool points(const Mark& mark) {
    return is_line(mark) || (mark.shape == Mark::Shape::spot && mark.length.value > 1.8 * mark.width.value + 1);
}

End end_of(const Mark& mark, bool last) {
    const cv::Point2f at = last ? mark.path.back() : mark.path.front();
    const double length = length_of(mark.path);
    const double back = std::min(length, std::max(20.0, 4 * mark.width.value));
    const cv::Point2f chord = at - point_along(mark.path, last ? length - back : back);
    return {at, chord / std::max(cv::norm(chord), 1e-6)};
}

/// Whether a line that goes on from `end`, bending a little, comes to `place`.
bool leads_to(const End& end, cv::Point2f place, double slack) {
    const cv::Point2f off = place - end.at;
    const double ahead = off.dot(end.heading);
    return ahead > -2 * slack && std::abs(off.cross(end.heading)) < slack + 0.3 * std::max(ahead, 0.0);
}

struct Bridge {
    bool from_last = false;
    bool to_last = false;
    double gap = 0;
    double cost = 0;  // the gap, and more for a sharp turn: at a crossing each line goes straight on
};

std::optional<Bridge> bridge_between(const Mark& line, const Mark& piece, double longest_gap) {
    const double slack = 2 + std::max(line.width.value, piece.width.value) / 2;
    const bool matching = is_line(piece)
                              ? piece.width.value < 3 * line.width.value + 3
                              : piece.shape == Mark::Shape::spot && piece.width.value < 1.5 * line.width.value + 2.5;
    std::optional<Bridge> best;
    for (int ends = 0; ends < 4 && matching; ++ends) {
        Bridge bridge{ends / 2 == 1, ends % 2 == 1};
        bridge.gap = cv::norm((bridge.from_last ? line.path.back() : line.path.front()) -
                              (bridge.to_last ? piece.path.back() : piece.path.front()));
        const double allowed =
            std::min(longest_gap, is_line(line) ? line.length.value + piece.length.value : 1.5 * line.length.value);
        // A long line may be broken for longer, if what follows lies squarely in its way.
        const double at_most =
            is_line(line) && points(piece) ? std::clamp(0.7 * line.length.value, allowed, 2 * longest_gap) : allowed;
        if (bridge.gap > at_most) {
            continue;
        }
        const End from = end_of(line, bridge.from_last);
        const End to = end_of(piece, bridge.to_last);
        const bool touching = is_line(line) && bridge.gap < 2 * slack + 4 && from.heading.dot(to.heading) < 0.3F;
        const bool in_line = points(piece) ? leads_to(from, to.at, slack) && leads_to(to, from.at, 2 * slack) &&
                                                 from.heading.dot(to.heading) < -0.75F
                                           : leads_to(from, piece.centre, slack);
        const bool squarely = std::abs((to.at - from.at).cross(from.heading)) < slack + 0.1 * bridge.gap &&
                              from.heading.dot(to.heading) < -0.95F;
        bridge.cost = bridge.gap + (is_line(piece) ? 300 * (1 + from.heading.dot(to.heading)) : 0.0F);
        if ((touching || (in_line && (bridge.gap <= allowed || squarely))) && (!best || bridge.cost <= best->cost)) {
            best = bridge;
        }
    }
    return best;
}

void join(Mark& line, Mark piece, const Bridge& bridge) {
    if (!bridge.from_last) {
        std::reverse(line.path.begin(), line.path.end());
    }
    if (!points(piece)) {
        const cv::Point2f half = end_of(line, true).heading * (piece.length.value / 2);
        piece.path = {piece.centre - half, piece.centre + half};
    } else if (bridge.to_last) {
        std::reverse(piece.path.begin(), piece.path.end());
    }
    // Each width counts by how well it is known.
    const double own = line.length.value / std::pow(line.width.uncertainty, 2);
    const double other =
        piece.length.value / std::pow(piece.width.uncertainty, 2) * (is_line(piece) == is_line(line) ? 1 : 0.1);
    line.width = {(own * line.width.value + other * piece.width.value) / (own + other),
                  (own * line.width.uncertainty + other * piece.width.uncertainty) / (own + other)};
    line.path.insert(line.path.end(), piece.path.begin(), piece.path.end());
    line.shape = Mark::Shape::line;
    line.outline.clear();
    line.length.uncertainty = std::hypot(line.length.uncertainty, piece.length.uncertainty);
    line.follow_path();
    line.contrast = std::max(line.contrast, piece.contrast);
}

/// The point of a line's course at which it turns most sharply beside another line, if it does.
std::optional<std::size_t> corner_at_crossing(const Mark& line, const std::vector<Mark>& marks) {
    const double arm = 12 + 2 * line.width.value;
    const double length = length_of(line.path);
    std::optional<std::size_t> corner;
    double sharpest = 0.95;  // a cosine
    double passed = 0;
    for (std::size_t i = 1; i + 1 < line.path.size(); ++i) {
        const cv::Point2f at = line.path[i];
        passed += cv::norm(at - line.path[i - 1]);
        if (passed < arm || passed > length - arm) {
            continue;
        }
        const cv::Point2f before = at - point_along(line.path, passed - arm);
        const cv::Point2f after = point_along(line.path, passed + arm) - at;
        const double cosine = before.dot(after) / std::max(cv::norm(before) * cv::norm(after), 1e-6);
        const auto comes_here = [&](const Mark& other) {
            return &other != &line && is_line(other) && other.length.value > arm && other.distance_to(at) < arm;
        };
        if (cosine < sharpest && std::any_of(marks.begin(), marks.end(), comes_here)) {
            sharpest = cosine;
            corner = i;
        }
    }
    return corner;
}

/// The longest way through two lines that cross may turn from one into the other.
void part_at_crossings(std::vector<Mark>& marks) {
    for (std::size_t i = 0; i < marks.size(); ++i) {
        while (const auto corner = is_line(marks[i]) ? corner_at_crossing(marks[i], marks) : std::nullopt) {
            // The course is rounded at the corner, and points neither way there.
            const auto rounded = [at = marks[i].path[*corner], reach = marks[i].width.value + 3](cv::Point2f point) {
                return cv::norm(point - at) < reach;
            };
            Mark rest = marks[i];
            rest.path.erase(rest.path.begin(), rest.path.begin() + static_cast<std::ptrdiff_t>(*corner));
            std::reverse(rest.path.begin(), rest.path.end());
            marks[i].path.resize(*corner + 1);
            for (Mark* part : {&marks[i], &rest}) {
                while (part->path.size() > 2 && rounded(part->path.back())) {
                    part->path.pop_back();
                }
                part->follow_path();
            }
            marks.push_back(std::move(rest));
        }
    }
}

/// A short, thin piece that touches a line is its ragged edge.
bool is_rag_of(const Mark& line, const Mark& piece) {
    const double near = 6 + std::min(line.width.value / 2, 3.0);
    const bool slight = is_line(piece) ? piece.length.value < std::max(0.3 * line.length.value, 4 * line.width.value) &&
                                             piece.width.value < 1.5 * line.width.value + 1
                                       : piece.width.value < 1.5 * line.width.value + 1;
    return slight && std::any_of(piece.path.begin(), piece.path.end(),
                                 [&](cv::Point2f at) { return line.distance_to(at) < near; });
}

}  // namespace

double longest_gap_px(Millimetres camera_pixel) {
    return std::max(0.6 / camera_pixel.value, 32.0);
}

std::vector<Mark> join_lines(std::vector<Mark> marks, double longest_gap) {
    part_at_crossings(marks);
    std::stable_sort(marks.begin(), marks.end(),
                     [](const Mark& a, const Mark& b) { return a.length.value > b.length.value; });
    std::vector<cv::Rect> places(marks.size());
    std::transform(marks.begin(), marks.end(), places.begin(), [](const Mark& mark) { return mark.bounds(1); });
    std::vector<bool> gone(marks.size());
    const auto for_each_near = [&](std::size_t i, auto visit) {
        const cv::Rect near = marks[i].bounds(2 * longest_gap);
        for (std::size_t k = 0; k < marks.size(); ++k) {
            if (overlap(places[k], near) && k != i && !gone[k]) {
                visit(k);
            }
        }
    };
    for (std::size_t i = 0; i < marks.size(); ++i) {
        for (bool grew = !gone[i] && points(marks[i]); grew;) {
            std::optional<Bridge> shortest;
            std::size_t piece = 0;
            for_each_near(i, [&](std::size_t k) {
                const auto bridge = bridge_between(marks[i], marks[k], longest_gap);
                if (bridge && (!shortest || bridge->cost < shortest->cost)) {
                    shortest = bridge;
                    piece = k;
                }
            });
            grew = shortest.has_value();
            if (shortest) {
                join(marks[i], marks[piece], *shortest);
                places[i] = marks[i].bounds(1);
                gone[piece] = true;
            }
        }
    }
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (!gone[i] && is_line(marks[i])) {
            for_each_near(i, [&](std::size_t k) {
                gone[k] = is_rag_of(marks[i], marks[k]);
                if (gone[k]) {
                    marks[i].branches.push_back(marks[k].path);
                }
            });
        }
    }
    std::vector<Mark> joined;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (!gone[i]) {
            joined.push_back(std::move(marks[i]));
        }
    }
    return joined;
}

}  // namespace panelcheck::vision
