#include <numbers>

#include <opencv2/imgproc.hpp>

#include "vision/marks/blob.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr double root_two_pi = 2.5066;
/// A ring's centre has no more than this share of its rim's contrast.
constexpr float clear = 0.55F;

/// Sets the outline, and the longest and shortest distance between two parallel jaws around it.
void take_calipers(const Path& edge, Mark& mark) {
    constexpr int directions = 18;
    static const auto jaws = [] {
        std::array<cv::Point2f, directions> all;
        for (int i = 0; i < directions; ++i) {
            all[i] =
                cv::Point2d(std::cos(std::numbers::pi * i / directions), std::sin(std::numbers::pi * i / directions));
        }
        return all;
    }();
    cv::convexHull(edge, mark.outline);
    mark.length.value = 0;
    mark.width.value = HUGE_VAL;
    cv::Point2f longest;
    for (const cv::Point2f jaw : jaws) {
        float low = HUGE_VALF;
        float high = -HUGE_VALF;
        for (const cv::Point2f point : mark.outline) {
            low = std::min(low, point.dot(jaw));
            high = std::max(high, point.dot(jaw));
        }
        longest = high - low > mark.length.value ? jaw : longest;
        mark.length.value = std::max<double>(mark.length.value, high - low);
        mark.width.value = std::min<double>(mark.width.value, high - low);
    }
    mark.path = {mark.centre - longest * (mark.length.value / 2), mark.centre + longest * (mark.length.value / 2)};
}

/// A spot that is wide against the blur has a level of its own, above which only noise and texture peak.
float plateau_of(const Blob& blob) {
    const int deep = cvCeil(2.3 * blob.sigma());
    const int slant = cvRound(deep / std::numbers::sqrt2);
    const std::array<cv::Point, 8> around{{{deep, 0},
                                           {-deep, 0},
                                           {0, deep},
                                           {0, -deep},
                                           {slant, slant},
                                           {slant, -slant},
                                           {-slant, slant},
                                           {-slant, -slant}}};
    const auto high = [&](cv::Point pixel) { return blob.holds(pixel) && blob.smooth(pixel) > 0.4F * blob.peak; };
    std::vector<float> inner;
    const std::size_t stride = blob.pixels.size() / 200 + 1;
    for (std::size_t i = 0; i < blob.pixels.size(); i += stride) {
        const cv::Point pixel = blob.pixels[i];
        if (std::all_of(around.begin(), around.end(), [&](cv::Point step) { return high(pixel + step); })) {
            inner.push_back(blob.smooth(pixel));
        }
    }
    return inner.size() >= 8 ? quantile(inner, 0.6) : blob.peak;
}

/// Where a ray from a ring's centre crosses its rim, at half the rim's contrast.
struct Crossing {
    cv::Point2f direction;
    float inner = 0;
    float outer = 0;
    float contrast = 0;
};

std::optional<Crossing> cross_rim(const Blob& blob, cv::Point2f centre, cv::Point2f direction, int reach) {
    std::vector<float> ray(reach);
    int ridge = -1;
    for (int i = 0; i < reach; ++i) {
        const cv::Point2f at = centre + direction * i;
        ray[i] = interpolate(blob.smooth, at);
        ridge = blob.holds(at) && (ridge < 0 || ray[i] > ray[ridge]) ? i : ridge;
    }
    if (ridge < 0) {
        return std::nullopt;
    }
    // What lies within a ring without touching it, such as the dust that raised a bubble, leaves it a ring.
    const float within = blob.holds(centre) ? ray[0] : *std::min_element(ray.begin(), ray.begin() + ridge + 1);
    if (within > clear * ray[ridge]) {
        return std::nullopt;
    }
    const auto falls_to = [&](float level, int step) {
        int i = ridge;
        while (i + step >= 0 && i + step < reach && ray[i + step] > level) {
            i += step;
        }
        const bool ends = i + step < 0 || i + step >= reach;
        return static_cast<float>(i) +
               (ends ? 0 : static_cast<float>(step) * (ray[i] - level) / (ray[i] - ray[i + step]));
    };
    return Crossing{direction, falls_to((ray[ridge] + within) / 2, -1), falls_to(ray[ridge] / 2, 1), ray[ridge]};
}

/// The share of a ring's outline that has the blob under it.
double closed_share(const Mark& ring, const Blob& blob) {
    constexpr int places = 24;
    Path closed = ring.outline;
    closed.push_back(closed.front());
    const double length = length_of(closed);
    int on_rim = 0;
    for (int i = 0; i < places; ++i) {
        const cv::Point2f at = point_along(closed, length * i / places);
        const cv::Point2f inward = (ring.centre - at) / std::max(cv::norm(ring.centre - at), 1e-6);
        on_rim += interpolate(blob.smooth, at + inward * (ring.rim / 2)) > 0.5 * ring.contrast ? 1 : 0;
    }
    return static_cast<double>(on_rim) / places;
}

/// A bubble's rim is closed, or fades where the light misses it. A scratch that curls stops dead, and leaves clear
/// glass between its ends.
bool is_curl(const Mark& ring, const Blob& blob) {
    Path closed = ring.outline;
    closed.push_back(closed.front());
    const Path around = resampled(closed, 0, length_of(closed), 1);
    std::vector<float> lacks;
    for (const cv::Point2f at : around) {
        const cv::Point2f inward = (ring.centre - at) / std::max(cv::norm(ring.centre - at), 1e-6);
        // The outline cuts across a gap, so the rim's own place there lies further out.
        float rim = 0;
        for (int depth = -cvCeil(0.1 * ring.width.value); depth <= ring.rim; ++depth) {
            rim = std::max(rim, interpolate(blob.smooth, at + inward * depth));
        }
        const cv::Point pixel = at;
        const cv::Mat1b& allowed = blob.patch.allowed;
        const bool seen = cv::Rect({}, blob.smooth.size()).contains(pixel) && (allowed.empty() || allowed(pixel) != 0);
        lacks.push_back(seen ? 1 - rim / static_cast<float>(ring.contrast) : 0);
    }
    const auto lacking = [&](float share) {
        return static_cast<double>(std::ranges::count_if(lacks, [&](float lack) { return lack > share; }));
    };
    const double gap = lacking(0.8F);
    const double fading = lacking(0.4F) - gap;
    // A shorter gap may be a flaw in a rim; each of two ends takes a few blurs to fall.
    return gap > std::max(0.04 * static_cast<double>(around.size()), 2 * blob.sigma()) &&
           fading < 6 * blob.sigma() + 0.25 * gap;
}

/// Lines that cross or meet lie in the way of most rays, as a ring does. But they enclose less than an oval of their
/// size would, run on beyond what they enclose, or leave it open.
bool is_round(const Mark& ring, const Path& edge, const Blob& blob) {
    const double length = ring.length.value;
    const double width = ring.width.value;
    const cv::Rect extent = cv::boundingRect(blob.pixels);
    return length < 2.5 * width && cv::contourArea(edge) > 0.78 * std::numbers::pi / 4 * length * width &&
           length + 4 * blob.sigma() > 0.75 * std::max(extent.width, extent.height) &&
           ring.rim < std::max(0.3 * width, 4 * blob.sigma()) &&
           closed_share(ring, blob) >= (length < 1.4 * width ? 0.75 : 0.9);
}

}  // namespace

Mark measure_spot(const Blob& blob) {
    const cv::Mat1f& smooth = blob.smooth;
    const float level = plateau_of(blob);
    const float half = level / 2;
    Path edge;
    cv::Point2d sum;
    int area = 0;
    double fall = 0;
    for (const cv::Point pixel : blob.pixels) {
        if (smooth(pixel) < half) {
            continue;
        }
        sum += cv::Point2d(pixel);
        ++area;
        for (const cv::Point step : {cv::Point(1, 0), cv::Point(-1, 0), cv::Point(0, 1), cv::Point(0, -1)}) {
            const cv::Point next = pixel + step;
            const bool falls = cv::Rect({}, smooth.size()).contains(next) && smooth(next) < half;
            if (falls || !blob.holds(next)) {
                const float share = falls ? (smooth(pixel) - half) / (smooth(pixel) - smooth(next)) : 0.5F;
                edge.push_back(cv::Point2f(pixel) + cv::Point2f(step) * share);
                fall += falls ? smooth(pixel) - smooth(next) : 0;
            }
        }
    }
    Mark mark;
    mark.centre = sum / area;
    mark.contrast = level;
    take_calipers(edge, mark);
    const double sigma = blob.sigma();
    // A step along a row or column meets an edge at a slant, by π / 4 on average.
    mark.steepness = fall / static_cast<double>(edge.size()) / level * root_two_pi * sigma / (std::numbers::pi / 4);
    const double seen = (mark.length.value + mark.width.value) / 4;
    const double radius = unblurred_disc_radius(seen, sigma);
    const double by_noise = 2 * root_two_pi * sigma * blob.patch.noise / level;
    const double by_blur = unblurred_disc_radius(seen + by_noise / 2, sigma * (1 - blob.patch.blur.doubt)) - radius;
    const double doubt = std::hypot(std::hypot(0.3 + 0.02 * radius, by_noise), 2 * by_blur, 0.3 * blob.patch.unseen_px);
    for (Measured<double>* size : {&mark.length, &mark.width}) {
        *size = {std::max(size->value + 2 * (radius - seen), 0.5), doubt};
    }
    return mark;
}

std::optional<Mark> measure_ring(const Blob& blob) {
    const cv::Rect extent = cv::boundingRect(blob.pixels);
    // So many that the outline's chords keep within half a pixel of the rim.
    const int rays = std::max(32, cvCeil(3 * std::sqrt(std::max(extent.width, extent.height))));
    const cv::Point2f centre = cv::Point2f(extent.tl() + extent.br() - cv::Point(1, 1)) / 2;
    if (std::min(extent.width, extent.height) < 6 ||
        (blob.holds(centre) && interpolate(blob.smooth, centre) > clear * blob.peak)) {
        return std::nullopt;
    }
    std::vector<Crossing> crossings;
    std::vector<float> thicknesses;
    std::vector<float> contrasts;
    for (int i = 0; i < rays; ++i) {
        const cv::Point2d direction(std::cos(2 * std::numbers::pi * i / rays),
                                    std::sin(2 * std::numbers::pi * i / rays));
        if (const auto crossing =
                cross_rim(blob, centre, direction, std::max(extent.width, extent.height) * 3 / 4 + 4)) {
            crossings.push_back(*crossing);
            thicknesses.push_back(crossing->outer - crossing->inner);
            contrasts.push_back(crossing->contrast);
        }
    }
    if (std::ssize(crossings) < rays * 4 / 5) {
        return std::nullopt;
    }
    Mark mark;
    mark.shape = Mark::Shape::ring;
    mark.centre = centre;
    mark.contrast = median(contrasts);
    const double sigma = blob.sigma();
    const float seen = median(thicknesses);
    mark.rim = unblurred_bar_width(seen, sigma);
    Path edge;
    for (const Crossing& crossing : crossings) {
        const double middle = (crossing.inner + crossing.outer) / 2;
        // Blur draws a curved ridge inward.
        edge.push_back(centre +
                       crossing.direction * (middle + sigma * sigma / 2 / std::max(middle, sigma) + mark.rim / 2));
    }
    take_calipers(edge, mark);
    const double by_blur = unblurred_bar_width(seen, sigma * (1 - blob.patch.blur.doubt)) - mark.rim;
    mark.length.uncertainty = mark.width.uncertainty = std::hypot(0.6 + 0.005 * mark.length.value, by_blur);
    // A solid spot with a hooked tail has a clear centre too.
    const bool even = quantile(thicknesses, 0.9) < 2.5F * seen + 2;
    return even && is_round(mark, edge, blob) && !is_curl(mark, blob) ? std::optional(mark) : std::nullopt;
}

}  // namespace panelcheck::vision
