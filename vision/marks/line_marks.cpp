#include <opencv2/imgproc.hpp>

#include "vision/marks/blob.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// The shortest way through the blob from `start` to the pixel that is farthest from it, that pixel first.
Path way_from(const Blob& blob, cv::Rect extent, cv::Point start) {
    static const std::array<cv::Point, 8> steps{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}};
    constexpr std::uint8_t unseen = 255;
    cv::Mat1b came_by(extent.size(), unseen);
    std::vector<cv::Point> queue{start};
    queue.reserve(blob.pixels.size());
    came_by(start - extent.tl()) = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
        for (std::size_t k = 0; k < steps.size(); ++k) {
            const cv::Point pixel = queue[next] + steps[k];
            if (blob.holds(pixel) && came_by(pixel - extent.tl()) == unseen) {
                came_by(pixel - extent.tl()) = static_cast<std::uint8_t>(k);
                queue.push_back(pixel);
            }
        }
    }
    Path way{queue.back()};
    for (cv::Point pixel = queue.back(); pixel != start; way.emplace_back(pixel)) {
        pixel -= steps[came_by(pixel - extent.tl())];
    }
    return way;
}

/// From the blob's area, unless much of that lies in branches that the way does not take.
double half_width_along(const Path& way, const Blob& blob) {
    const double by_area = static_cast<double>(blob.pixels.size()) / std::max(length_of(way), 1.0) / 2;
    std::array<float, 15> widths{};
    for (std::size_t i = 0; i < widths.size(); ++i) {
        const std::size_t at = way.size() * (2 * i + 1) / (2 * widths.size());
        const cv::Point2f heading = heading_at(way, at);
        for (const float side : {-1.0F, 1.0F}) {
            const cv::Point2f aside = side * cv::Point2f(-heading.y, heading.x);
            for (int step = 1; step < 4 * by_area && blob.holds(way[at] + aside * step); ++step) {
                ++widths[i];
            }
        }
    }
    return std::min(by_area, 0.6 * (median(widths) + 1));
}

/// Moves each point sideways to the middle of the ridge, and evens out the course. Gives the ridge's heights.
std::vector<float> centre_on_ridge(Path& path, const Blob& blob, int reach) {
    std::vector<float> heights;
    std::vector<float> across(2 * reach + 1);
    Path centred = path;
    for (std::size_t i = 0; i < path.size(); ++i) {
        const cv::Point2f heading = heading_at(path, i);
        const cv::Point2f aside(-heading.y, heading.x);
        for (int k = -reach; k <= reach; ++k) {
            across[k + reach] = interpolate(blob.smooth, path[i] + aside * k);
        }
        // What rises again beyond the blob is a neighbour, and the line's own middle shows only above the trough.
        float trough = 0;
        for (const int side : {-1, 1}) {
            bool beyond = false;
            for (int k = side; std::abs(k) <= reach; k += side) {
                const float before = across[reach + k - side];
                if (!beyond && across[reach + k] > before && !blob.holds(path[i] + aside * k)) {
                    beyond = true;
                    trough = std::max(trough, before);
                }
                across[reach + k] = beyond ? 0 : across[reach + k];
            }
        }
        heights.push_back(*std::max_element(across.begin(), across.end()));
        float weight = 1e-9F;
        float moment = 0;
        for (int k = -reach; k <= reach; ++k) {
            const float above = std::max(across[k + reach] - std::max(0.3F * heights.back(), trough), 0.0F);
            weight += above;
            moment += above * static_cast<float>(k);
        }
        centred[i] += aside * (moment / weight);
    }
    path = centred;
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
        path[i] = (centred[i - 1] + 2 * centred[i] + centred[i + 1]) / 4;
    }
    return heights;
}

/// Where the line falls to half of `height`, going on from one end of its course.
cv::Point2f tip_of(const Blob& blob, cv::Point2f end, cv::Point2f heading, float height, double farthest) {
    constexpr float step = 0.5F;
    float before = interpolate(blob.smooth, end);
    cv::Point2f tip = end;
    for (int i = 1; i <= cvCeil(farthest / step); ++i) {
        const cv::Point2f at = end + heading * (step * static_cast<float>(i));
        const float here = blob.holds(at) ? interpolate(blob.smooth, at) : std::min(before, height / 4);
        if (before >= height / 2) {
            tip = here >= height / 2 ? at : at - heading * (step * (height / 2 - here) / (before - here));
        }
        before = here;
    }
    return tip;
}

/// How far a line has the glass to itself, on either side.
struct Berth {
    double left = HUGE_VAL;
    double right = HUGE_VAL;
};

BarProfile profile_across(const Path& path, const ContrastPatch& patch, double reach, Berth berth = {}) {
    BarProfile profile(reach);
    for (std::size_t i = 0; i + 1 < path.size(); ++i) {
        const auto length = static_cast<float>(cv::norm(path[i + 1] - path[i]));
        const cv::Point2f heading = (path[i + 1] - path[i]) / std::max(length, 1e-6F);
        const cv::Point2f aside = cv::Point2f(std::abs(heading.y), std::abs(heading.x)) * reach + cv::Point2f(1, 1);
        const cv::Rect2f ends(path[i], path[i + 1]);
        const cv::Rect area = cv::Rect(cv::Point(ends.tl() - aside), cv::Point(ends.br() + aside) + cv::Point(1, 1)) &
                              cv::Rect({}, patch.contrast.size());
        for (int y = area.y; y < area.br().y; ++y) {
            for (int x = area.x; x < area.br().x; ++x) {
                const cv::Point2f off = cv::Point2f(cv::Point(x, y)) - path[i];
                const float along = off.dot(heading);
                if (along >= 0 && along < length && (patch.allowed.empty() || patch.allowed(y, x) != 0)) {
                    const float weight = patch.weight.empty() ? 1 : patch.weight(y, x);
                    const float across = off.x * heading.y - off.y * heading.x;
                    if (across < berth.left && -across < berth.right) {
                        profile.add(across, patch.contrast(y, x), weight * weight);
                    } else if (std::abs(across) > reach - 1) {
                        profile.add(across, 0, weight * weight);  // the flawless glass that a neighbour hides
                    }
                }
            }
        }
    }
    return profile;
}

/// Just short of the troughs that part a line from any neighbours within `reach`, whose skirts lie in them.
Berth berth_of(const Path& path, const Blob& blob, double reach) {
    constexpr double step = 0.5;
    constexpr float least_rise = 0.1F;  // of the line's own height; above the noise of a mean along it
    const std::size_t stride = path.size() / 16 + 1;
    const auto level_at = [&](double distance) {
        float sum = 0;
        for (std::size_t i = 0; i < path.size(); i += stride) {
            const cv::Point2f heading = heading_at(path, i);
            sum += interpolate(blob.smooth, path[i] + cv::Point2f(-heading.y, heading.x) * distance);
        }
        return sum;
    };
    const float height = level_at(0);
    Berth berth;
    for (const int side : {-1, 1}) {
        float lowest = height;
        double trough = 0;
        for (int i = 1; i * step < reach; ++i) {
            const float level = level_at(side * i * step);
            trough = level < lowest ? i * step : trough;
            lowest = std::min(lowest, level);
            if (lowest < rib_levels.back() * height && level > std::max(lowest, 0.0F) + least_rise * height) {
                (side < 0 ? berth.left : berth.right) = trough - blob.patch.blur.sigma / 2;
                break;
            }
        }
    }
    return berth;
}

/// A line narrower than the blur shows its width only in how much it adds to the blur's variance, w² / 12.
double width_doubt(const Bar& bar, const ContrastPatch& patch, double signal_to_noise, double length) {
    const double variance = bar.sigma * bar.sigma;
    const double by_noise = 8 * variance / signal_to_noise / std::sqrt(std::max(length / bar.sigma, 1.0));
    const double spread = 12 * std::hypot(2 * variance * patch.blur.doubt, by_noise, 0.07);
    const double square = bar.width * bar.width;
    const double by_variance = (std::sqrt(square + spread) - std::sqrt(std::max(square - spread, 0.0))) / 2;
    return std::hypot(by_variance, 0.1 + 0.02 * bar.width, 0.25 * patch.unseen_px);
}

}  // namespace

Path resampled(const Path& path, double from, double to, double spacing) {
    const int count = std::max(cvRound((to - from) / spacing), 2);
    Path even;
    std::size_t segment = 0;
    double passed = 0;
    for (int i = 0; i <= count; ++i) {
        const double distance = from + (to - from) * i / count;
        while (segment + 2 < path.size() && passed + cv::norm(path[segment + 1] - path[segment]) < distance) {
            passed += cv::norm(path[segment + 1] - path[segment]);
            ++segment;
        }
        const cv::Point2f step = path[segment + 1] - path[segment];
        even.push_back(path[segment] + step * ((distance - passed) / std::max(cv::norm(step), 1e-6)));
    }
    return even;
}

cv::Point2f heading_at(const Path& path, std::size_t i) {
    const cv::Point2f chord = path[std::min(i + 2, path.size() - 1)] - path[i < 2 ? 0 : i - 2];
    return chord / std::max(cv::norm(chord), 1e-6);
}

Measured<double> width_across(const Path& course, const ContrastPatch& patch, double reach, double contrast) {
    const Bar bar = profile_across(course, patch, reach).fit_width(patch.blur.sigma);
    return {bar.width, width_doubt(bar, patch, contrast / std::max(patch.noise, 1e-6F), length_of(course))};
}

std::optional<Mark> measure_line(const Blob& blob) {
    const cv::Rect extent = cv::boundingRect(blob.pixels);
    const Path way = way_from(blob, extent, way_from(blob, extent, blob.top).front());
    const double rough_length = length_of(way);
    const double half_width = half_width_along(way, blob);
    // The way ends in corners of the blob's tips, which say nothing of the line's middle.
    const double tip_length = 1.5 * half_width + 1;
    if (rough_length < 2 * tip_length + 3) {
        return std::nullopt;
    }
    const double spacing = std::max(3.0, half_width);
    Path path = resampled(way, tip_length, rough_length - tip_length, spacing);
    const int reach = cvCeil(1.5 * half_width + 1.5);
    std::vector<float> heights;
    for (int round = 0; round < 3; ++round) {
        heights = centre_on_ridge(path, blob, reach);
    }
    const double sigma = blob.patch.blur.sigma;
    const double skirt = half_width + 2 * sigma + 2;
    Bar bar = profile_across(path, blob.patch, skirt, berth_of(path, blob, skirt + 2 * sigma)).fit_width(sigma);
    // Lines too close to be told apart are one wide line. No single bar fits them.
    if (const double filled = 2 * (half_width - 1.5 * blob.sigma());
        bar.contrast <= 0 || bar.width < 0.5 * filled - 1) {
        bar.width = std::max(bar.width, filled);
    }

    Mark mark;
    mark.shape = Mark::Shape::line;
    const std::size_t near = std::min<std::size_t>(heights.size(), 6);
    std::vector<float> first(heights.begin(), heights.begin() + static_cast<std::ptrdiff_t>(near));
    std::vector<float> last(heights.end() - static_cast<std::ptrdiff_t>(near), heights.end());
    mark.path = {tip_of(blob, path.front(), -heading_at(path, 0), median(first), 2 * tip_length)};
    mark.path.insert(mark.path.end(), path.begin(), path.end());
    mark.path.push_back(tip_of(blob, path.back(), heading_at(path, path.size() - 1), median(last), 2 * tip_length));
    mark.contrast = median(heights);
    mark.follow_path();
    const double length = mark.length.value;
    mark.length.uncertainty = std::hypot(1 + 0.01 * length, bar.width / 4, blob.patch.unseen_px);
    mark.width = {bar.width, width_doubt(bar, blob.patch, mark.contrast / std::max(blob.patch.noise, 1e-6F), length)};
    return mark;
}

}  // namespace panelcheck::vision
