#include "vision/marks/extraction.h"

#include <opencv2/imgproc.hpp>

#include "vision/marks/blob.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// A blob reaches down to this share of its peak: low enough to hold a scratch together, high enough to shed glare.
constexpr float blob_floor = 0.22F;

/// Whatever is sharper than the lens allows is the sensor's.
constexpr double least_length_px = 1.2;

/// Anything smaller is near enough to a plain spot or line for its outline to be trusted.
constexpr double least_tangle_px = 30;

enum Use : std::uint8_t { open, barred, taken };

class Extractor {
public:
    Extractor(const ContrastPatch& patch, const cv::Mat1f& smooth)
        : patch_(patch), smooth_(smooth), labels_(smooth.size(), 0), use_(smooth.size(), open) {
        if (!patch.allowed.empty()) {
            std::transform(patch.allowed[0], patch.allowed[0] + use_.total(), use_[0],
                           [](std::uint8_t allowed) { return allowed != 0 ? open : barred; });
        }
    }

    std::vector<Mark> extract(std::vector<cv::Point> seeds) {
        const auto spent = [&](cv::Point seed) { return use_(seed) != open; };
        const auto lower = [&](cv::Point a, cv::Point b) { return smooth_(a) < smooth_(b); };
        std::erase_if(seeds, spent);
        // Most patches hold one mark, which takes every seed with it: sorting waits until that has gone.
        if (!seeds.empty()) {
            take(*std::max_element(seeds.begin(), seeds.end(), lower));
            std::erase_if(seeds, spent);
        }
        std::sort(seeds.rbegin(), seeds.rend(), lower);
        for (const cv::Point seed : seeds) {
            if (!spent(seed)) {
                take(seed);
            }
        }
        for (Mark& mark : marks_) {
            mark.bright = patch_.bright;
            mark.move_by(patch_.origin);
        }
        return std::move(marks_);
    }

private:
    /// The share of the blob's border that is another mark's goes to `hemmed`.
    Blob flood(cv::Point seed, float level, double& hemmed) {
        Blob blob{patch_, smooth_, labels_, ++last_label_, {seed}, seed, smooth_(seed)};
        blob.pixels.reserve(512);
        labels_(seed) = blob.label;
        const cv::Rect all({}, smooth_.size());
        int border = 1;
        int shared = 0;
        for (std::size_t next = 0; next < blob.pixels.size(); ++next) {
            for (const cv::Point step : {cv::Point(1, 0), cv::Point(-1, 0), cv::Point(0, 1), cv::Point(0, -1)}) {
                const cv::Point pixel = blob.pixels[next] + step;
                if (!all.contains(pixel) || labels_(pixel) == blob.label) {
                    continue;
                }
                if (use_(pixel) != open || smooth_(pixel) < level) {
                    ++border;
                    shared += use_(pixel) == taken && smooth_(pixel) >= std::max(level, smooth_(seed) / 2) ? 1 : 0;
                    continue;
                }
                labels_(pixel) = blob.label;
                blob.pixels.push_back(pixel);
                blob.top = smooth_(pixel) > blob.peak ? pixel : blob.top;
                blob.peak = smooth_(blob.top);
            }
        }
        hemmed = static_cast<double>(shared) / border;
        return blob;
    }

    void take(cv::Point seed) {
        const auto level_for = [&](float peak) {
            return std::min(std::max(blob_floor * peak, 0.4F * patch_.least), 0.45F * peak);
        };
        first_label_ = last_label_ + 1;
        double hemmed = 0;
        const Blob first = flood(seed, level_for(smooth_(seed)), hemmed);
        const Blob& blob = first.peak > 1.2F * smooth_(seed) ? flood(first.top, level_for(first.peak), hemmed) : first;
        // What clings to a mark all along one side is that mark's halo, and so is a seed on the skirt of another.
        constexpr double halo_share = 0.3;
        const bool own = hemmed < halo_share && blob.holds(seed);
        if (!own) {
            claim(blob);
            return;
        }
        Mark mark = measure(blob);
        const bool line = mark.shape == Mark::Shape::line;
        if (line && mark.length.value > least_tangle_px && patch_.weight.empty() && keep_ribs(blob)) {
            return;
        }
        const std::optional<Blob> knot = line ? knot_in(blob, mark) : std::nullopt;
        keep(knot ? measure_spot(*knot) : std::move(mark), knot ? *knot : blob);
    }

    /// Lines that run side by side share a skirt, and part higher up. False if the blob is no such lines.
    /// Not for a patch with weights, in which a trough may be a strip that tells nothing.
    bool keep_ribs(const Blob& blob) {
        const auto span_of = [](const Blob& part) {
            const cv::Rect extent = cv::boundingRect(part.pixels);
            return std::hypot(extent.width, extent.height);
        };
        const double span = span_of(blob);
        for (const float share : rib_levels) {
            const int labelled = last_label_;
            std::vector<Blob> ribs;
            double spans = 0;
            std::size_t crumbs = 0;
            for (const cv::Point pixel : blob.pixels) {
                if (labels_(pixel) <= labelled && smooth_(pixel) >= share * blob.peak) {
                    double hemmed = 0;
                    Blob part = flood(pixel, share * blob.peak, hemmed);
                    if (const double own = span_of(part); own > std::max(span / 4, least_tangle_px)) {
                        spans += own;
                        ribs.push_back(std::move(part));
                    } else {
                        crumbs += part.pixels.size();
                    }
                }
            }
            // The pieces of one broken line add up to no more than its span, and a grainy band crumbles.
            if (spans > 1.2 * span && crumbs < blob.pixels.size() / 20) {
                std::vector<Mark> lines;
                std::ranges::transform(ribs, std::back_inserter(lines), measure);
                for (std::size_t i = 0; i < ribs.size(); ++i) {
                    lines[i].steepness = 1;  // a neighbour hides its edge, but no sheen has such troughs
                    keep(std::move(lines[i]), ribs[i]);
                }
                return true;
            }
        }
        std::ranges::for_each(blob.pixels, [&](cv::Point pixel) { labels_(pixel) = blob.label; });
        return false;
    }

    void claim(const Blob& blob) {
        std::for_each(blob.pixels.begin(), blob.pixels.end(), [&](cv::Point pixel) { use_(pixel) = taken; });
    }

    /// A line leaves its blob's side branches, and a neighbour that stands in its skirt, to be found in their turn.
    void keep(Mark mark, const Blob& blob) {
        const double skirt = 2 * blob.sigma() + 1;
        if (mark.shape == Mark::Shape::line) {
            const cv::Rect area = mark.bounds(skirt + 1) & cv::Rect({}, use_.size());
            cv::Mat1b covered(area.size(), 0);
            mark.paint(covered, area.tl(), skirt, 1);
            const float high = std::max(patch_.least, blob_floor * blob.peak);
            for (int y = 0; y < area.height; ++y) {
                for (int x = 0; x < area.width; ++x) {
                    const cv::Point pixel = area.tl() + cv::Point(x, y);
                    if (covered(y, x) != 0 && (smooth_(pixel) < high || labels_(pixel) >= first_label_)) {
                        use_(pixel) = taken;
                    }
                }
            }
        } else {
            mark.paint(use_, {}, skirt, taken);
            claim(blob);
        }
        if (mark.length.value > least_length_px) {
            marks_.push_back(std::move(mark));
        }
    }

    /// A spot that a line runs through or ends in: a part far thicker than the line, which must not hide in its mean
    /// width.
    std::optional<Blob> knot_in(const Blob& blob, const Mark& line) {
        const double half_width = line.width.value / 2 + 1.2 * blob.sigma();
        const double least_radius = 2.2 * half_width + 1;
        bool swells = false;
        for (std::size_t i = 1; i < line.path.size() && !swells; ++i) {
            const cv::Point2f step = line.path[i] - line.path[i - 1];
            const cv::Point2f aside = cv::Point2f(step.y, -step.x) * (least_radius / std::max(cv::norm(step), 1e-6));
            swells = blob.holds(line.path[i] + aside) || blob.holds(line.path[i] - aside);
        }
        if (!swells) {
            return std::nullopt;
        }
        const cv::Rect extent = grown(cv::boundingRect(blob.pixels), 1);
        cv::Mat1b inside(extent.size(), 0);
        std::for_each(blob.pixels.begin(), blob.pixels.end(),
                      [&](cv::Point pixel) { inside(pixel - extent.tl()) = 1; });
        cv::Mat1f room;
        cv::distanceTransform(inside, room, cv::DIST_L2, cv::DIST_MASK_5);
        double radius = 0;
        cv::Point middle;
        cv::minMaxLoc(room, nullptr, &radius, nullptr, &middle);
        if (radius < least_radius) {
            return std::nullopt;
        }
        // The knot is what discs too wide for the line can reach from its middle.
        const double disc = (radius + half_width) / 2;
        cv::Mat1b core(room >= disc);
        cv::floodFill(core, middle, 1);
        cv::distanceTransform(core != 1, room, cv::DIST_L2, cv::DIST_MASK_5);
        Blob knot{patch_, smooth_, labels_, ++last_label_, {}, middle + extent.tl(), smooth_(middle + extent.tl())};
        for (const cv::Point pixel : blob.pixels) {
            if (room(pixel - extent.tl()) <= disc) {
                labels_(pixel) = knot.label;
                knot.pixels.push_back(pixel);
            }
        }
        return knot;
    }

    static Mark measure(const Blob& blob) {
        Mark spot = measure_spot(blob);
        if (std::optional<Mark> ring = measure_ring(blob)) {
            ring->steepness = spot.steepness;
            return std::move(*ring);
        }
        // A round, solid blob needs no tracing.
        const double disc = 0.785 * spot.length.value * spot.width.value;
        const double reach = spot.length.value / 2 + 2 * blob.sigma() + 1;
        const bool compact = std::all_of(blob.pixels.begin(), blob.pixels.end(), [&](cv::Point pixel) {
            const cv::Point2f off = cv::Point2f(pixel) - spot.centre;
            return off.dot(off) < reach * reach;
        });
        const bool solid = static_cast<double>(blob.pixels.size()) > 0.8 * disc;
        if (compact && solid && spot.length.value < 1.8 * spot.width.value) {
            return spot;
        }
        std::optional<Mark> line = measure_line(blob);
        if (!line || line->length.value < line_aspect * std::max(line->width.value, 2 * blob.patch.blur.sigma)) {
            return spot;
        }
        line->steepness = spot.steepness;
        return std::move(*line);
    }

    const ContrastPatch& patch_;
    const cv::Mat1f& smooth_;
    cv::Mat1i labels_;
    cv::Mat1b use_;
    int first_label_ = 0;  // of the blob that is being taken, and its parts
    int last_label_ = 0;
    std::vector<Mark> marks_;
};

}  // namespace

bool is_sheen(const Mark& mark, const ContrastPatch& patch, const cv::Mat1f& light, EdgeRule rule) {
    const auto seen = [&](cv::Point2f pixel) {
        return (mark.bright ? 1 : -1) * interpolate(light, pixel - cv::Point2f(patch.origin));
    };
    const bool strong = mark.contrast > 3.5 * patch.least && mark.shape != Mark::Shape::ring;
    // The outline or course of a tangle may well miss its edges. That must not make it nothing.
    if (mark.contrast > 2 * patch.least && mark.length.value > least_tangle_px && mark.steepness > 0.6) {
        return false;
    }
    const double skirt = 1.5 * patch.blur.sigma + 1 + (strong ? rule.softest * mark.width.value : 0);
    const bool line = mark.shape == Mark::Shape::line;
    const Path& course = line ? mark.path : mark.outline;
    const double length = length_of(course);
    std::array<float, 11> steps{};
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const double distance = length * (static_cast<double>(i) + 0.5) / steps.size();
        const cv::Point2f at = point_along(course, distance);
        const cv::Point2f chord = point_along(course, distance + 2) - point_along(course, distance - 2);
        cv::Point2f out = line ? cv::Point2f(chord.y, -chord.x) : at - mark.centre;
        out /= std::max(cv::norm(out), 1e-6);
        if (mark.shape == Mark::Shape::spot) {
            steps[i] = seen(at - out * std::min(skirt, cv::norm(at - mark.centre))) - seen(at + out * skirt);
        } else {
            const double half = (line ? mark.width.value : mark.rim) / 2;
            const cv::Point2f ridge = line ? at : at - out * half;
            const double inside = std::max(half - skirt, 0.0);
            // Another line may run beside a strong one, or be part of it with a trough between them.
            const auto step_to = [&](cv::Point2f side) {
                const float top = seen(ridge + side * inside);
                const float foot = seen(ridge + side * (half + skirt));
                return strong ? std::max(top, seen(ridge + side * (0.6 * half))) -
                                    std::min(foot, seen(ridge + side * (half + 0.4 * skirt)))
                              : top - foot;
            };
            steps[i] = std::min(step_to(out), step_to(-out));
        }
    }
    // A faint patch may borrow half its outline from the polarizer's edge. A ring may be open for a fifth of its way.
    const double may_lack = strong || line ? 0.5 : mark.shape == Mark::Shape::ring ? 0.35 : 0.2;
    return quantile(steps, may_lack) < std::max((strong ? 0.4 : 0.55) * mark.contrast, rule.least_step * patch.least);
}

std::vector<Mark> extract_marks(const ContrastPatch& patch, const cv::Mat1f& smooth) {
    std::vector<cv::Point> seeds;
    for (int y = 0; y < smooth.rows; ++y) {
        const float* row = smooth[y];
        int high = 0;
        for (int x = 0, width = smooth.cols; x < width; ++x) {
            high += row[x] >= patch.least ? 1 : 0;
        }
        for (int x = 0; x < smooth.cols && high > 0; ++x) {
            if (row[x] >= patch.least && (patch.seeds.empty() || patch.seeds(y, x) != 0)) {
                seeds.emplace_back(x, y);
            }
        }
    }
    return seeds.empty() ? std::vector<Mark>{} : Extractor(patch, smooth).extract(std::move(seeds));
}

}  // namespace panelcheck::vision
