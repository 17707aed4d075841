#include "vision/marks/mark.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

double distance_to_path(const Path& path, cv::Point2f pixel) {
    float nearest = HUGE_VALF;
    for (std::size_t i = 0; i + 1 < path.size(); ++i) {
        const cv::Point2f step = path[i + 1] - path[i];
        const float share = std::clamp((pixel - path[i]).dot(step) / std::max(step.dot(step), 1e-6F), 0.0F, 1.0F);
        const cv::Point2f off = pixel - path[i] - step * share;
        nearest = std::min(nearest, off.dot(off));
    }
    return std::sqrt(nearest);
}

/// [1 2 1] / 4 both ways, with the edge going on.
cv::Mat1f binomial(const cv::Mat1f& image) {
    cv::Mat1f out(image.size());
    std::vector<float> columns(image.cols + 2);
    const int width = image.cols;
    for (int y = 0; y < image.rows; ++y) {
        const float* above = image[std::max(y - 1, 0)];
        const float* row = image[y];
        const float* below = image[std::min(y + 1, image.rows - 1)];
        for (int x = 0; x < width; ++x) {
            columns[x + 1] = above[x] + 2 * row[x] + below[x];
        }
        columns.front() = columns[1];
        columns.back() = columns[width];
        float* to = out[y];
        for (int x = 0; x < width; ++x) {
            to[x] = (columns[x] + 2 * columns[x + 1] + columns[x + 2]) / 16;
        }
    }
    return out;
}

/// Few enough points to store, and close enough together to tell which zones a line crosses.
std::vector<Point> course_of(const Mark& mark, const Mapping& mapping) {
    constexpr double spacing_mm = 0.2;
    const double length = length_of(mark.path);
    const double length_mm = length * mapping.mm_per_pixel(mapping.unproject(mark.centre));
    const int steps = std::clamp(cvCeil(length_mm / spacing_mm), 1, 100);
    std::vector<Point> course;
    for (int i = 0; i <= steps; ++i) {
        course.push_back(mapping.to_millimetres(point_along(mark.path, length * i / steps)));
    }
    return course;
}

}  // namespace

void Mark::follow_path() {
    length.value = length_of(path);
    centre = point_along(path, length.value / 2);
}

void Mark::move_by(cv::Point2f offset) {
    centre += offset;
    for (Path* points : {&path, &outline}) {
        std::for_each(points->begin(), points->end(), [&](cv::Point2f& point) { point += offset; });
    }
}

double Mark::distance_to(cv::Point2f pixel) const {
    if (shape == Shape::line) {
        return distance_to_path(path, pixel) - width.value / 2;
    }
    const double outside = -cv::pointPolygonTest(outline, pixel, true);
    return shape == Shape::ring ? std::abs(outside + rim / 2) - rim / 2 : outside;
}

bool Mark::fills(const Mark& other) const {
    return other.shape == Shape::ring && cv::norm(centre - other.centre) < other.width.value / 4 &&
           length.value > other.length.value / 2;
}

cv::Rect Mark::bounds(double margin) const {
    return shape == Shape::line ? grown(cv::boundingRect(path), cvCeil(margin + width.value / 2))
                                : grown(cv::boundingRect(outline), cvCeil(margin));
}

void Mark::paint(cv::Mat1b& mask, cv::Point origin, double margin, int value) const {
    const auto paint_stroke = [&](cv::Point2f from, cv::Point2f to, float reach) {
        const cv::Point2f step = to - from;
        const float per_step = 1 / std::max(step.dot(step), 1e-6F);
        const cv::Rect area =
            (grown(cv::Rect(cv::Point(from), cv::Point(to)), cvCeil(reach) + 1) - origin) & cv::Rect({}, mask.size());
        for (int y = area.y; y < area.br().y; ++y) {
            std::uint8_t* __restrict row = mask[y];
            const cv::Point2f start = cv::Point2f(origin + cv::Point(0, y)) - from;
            for (int x = area.x, end = area.br().x; x < end; ++x) {
                const cv::Point2f place(start.x + static_cast<float>(x), start.y);
                const cv::Point2f off = place - step * std::min(std::max(place.dot(step) * per_step, 0.0F), 1.0F);
                row[x] = off.dot(off) <= reach * reach ? static_cast<std::uint8_t>(value) : row[x];
            }
        }
    };
    if (shape == Shape::spot) {
        std::vector<cv::Point> corners;
        for (const cv::Point2f corner : outline) {
            corners.emplace_back(corner + (corner - centre) * (margin / std::max(cv::norm(corner - centre), 0.1)) -
                                 cv::Point2f(origin));
        }
        cv::fillConvexPoly(mask, corners, value);
    } else if (shape == Shape::ring) {
        for (std::size_t i = 0; i < outline.size(); ++i) {
            paint_stroke(outline[i], outline[(i + 1) % outline.size()], static_cast<float>(margin + rim));
        }
    } else {
        constexpr std::size_t stride = 3;  // a course has points closer than its bends need
        for (std::size_t i = 0; i + 1 < path.size(); i += stride) {
            paint_stroke(path[i], path[std::min(i + stride, path.size() - 1)],
                         static_cast<float>(margin + width.value / 2));
        }
    }
}

cv::Mat1f smoothed(const cv::Mat1f& contrast, const cv::Mat1f& weight) {
    if (weight.empty()) {
        return binomial(contrast);
    }
    cv::Mat1f weighted(contrast.size());
    std::transform(contrast[0], contrast[0] + contrast.total(), weight[0], weighted[0], std::multiplies());
    cv::Mat1f smooth = binomial(weighted);
    const cv::Mat1f total = binomial(weight);
    constexpr float least_weight = 0.15F;
    std::transform(smooth[0], smooth[0] + smooth.total(), total[0], smooth[0],
                   [](float sum, float of) { return sum / (of > least_weight ? of : least_weight); });
    return smooth;
}

void turn_over(ContrastPatch& patch, cv::Mat1f& smooth) {
    for (cv::Mat1f* values : {&smooth, &patch.contrast}) {
        std::transform((*values)[0], (*values)[0] + values->total(), (*values)[0], std::negate());
    }
    patch.bright = !patch.bright;
}

double length_of(const Path& path) {
    double length = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
        length += cv::norm(path[i] - path[i - 1]);
    }
    return length;
}

cv::Point2f point_along(const Path& path, double distance) {
    for (std::size_t i = 1; i < path.size(); ++i) {
        const double step = cv::norm(path[i] - path[i - 1]);
        if (distance < step) {
            return path[i - 1] + (path[i] - path[i - 1]) * (std::max(distance, 0.0) / step);
        }
        distance -= step;
    }
    return path.back();
}

Finding finding_of(const Mark& mark, MarkKinds kinds, const Mapping& mapping, const Geometry* geometry) {
    Finding finding;
    const Point centre = mapping.to_millimetres(mark.centre);
    const Millimetres pixel = mapping.camera_pixel(centre);
    finding.position = centre;
    const Size length{pixel * mark.length.value, pixel * mark.length.uncertainty};
    const Size width{pixel * mark.width.value, pixel * mark.width.uncertainty};
    const bool line = mark.shape == Mark::Shape::line;
    if (line) {
        finding.kind = kinds.line;
        finding.length = length;
        finding.width = width;
        finding.path = course_of(mark, mapping);
    } else {
        finding.kind = mark.shape == Mark::Shape::ring ? kinds.ring : kinds.spot;
        finding.diameter = {(length.value + width.value) / 2, (length.uncertainty + width.uncertainty) / 2};
    }
    if (geometry != nullptr) {
        Zone zone = geometry->zone_of(centre);
        for (std::size_t i = 0; zone != Zone::a && i < (line ? mark.path : mark.outline).size(); ++i) {
            const Point reached = mapping.to_millimetres((line ? mark.path : mark.outline)[i]);
            zone = std::min(zone, geometry->zone_of(reached, line ? width.value / 2 : Millimetres()));
        }
        finding.zone = zone;
    }
    return finding;
}

}  // namespace panelcheck::vision
