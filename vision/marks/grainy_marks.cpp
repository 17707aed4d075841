#include <opencv2/imgproc.hpp>

#include "vision/marks/blob.h"
#include "vision/marks/extraction.h"
#include "vision/marks/trails.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// Evidence is full at this many times the least contrast, so that a speck, however strong, counts only by its size.
constexpr float full_evidence = 1.2F;
/// Grains, ribs and the clear glass between them are narrower than this.
constexpr int grain_px = 9;
/// A narrower pit is a single grain, and a narrower knot is where lines cross.
constexpr int least_pit_px = 13;
/// A trail's gaps are seldom quite empty, and it is surer of its way than a piece's end is.
constexpr double trail_gaps = 1.5;

/// Sees marks by where the glass departs from flawless, whichever way and however far. Places are the patch's own.
class Grains {
public:
    Grains(const ContrastPatch& patch, const cv::Mat1f& smooth)
        : patch_(patch), smooth_(smooth), departure_(cv::abs(smooth)) {
        if (!patch.allowed.empty()) {
            // With less than sound glass has there, whatever is allowed would stand out as a ridge.
            const cv::Mat barred = patch.allowed == 0;
            departure_.setTo(NAN, barred);
            std::vector<float> sample = sample_of(departure_, 4000);
            departure_.setTo(median(sample), barred);
        }
        evidence_ = cv::min(departure_ / (full_evidence * patch.least), 1);
    }

    std::vector<Mark> streaks(double longest_gap) const {
        std::vector<Mark> found;
        for (const Trail& whole : trails_in(evidence_, trail_gaps * longest_gap)) {
            if (const Trail trail = whole.clear_of(found); trail.convincing()) {
                if (Mark streak = streak_along(trail);
                    streak.length.value > std::max<double>(line_aspect * streak.width.value, grain_px) &&
                    is_sharp(streak)) {
                    found.push_back(std::move(streak));
                }
            }
        }
        return found;
    }

    /// Patches that are mostly grains, and no part of a streak.
    std::vector<Mark> pits(const std::vector<Mark>& streaks) const {
        constexpr double mostly = 0.55;
        cv::Mat1f density;
        cv::blur(evidence_, density, {grain_px, grain_px});
        cv::Mat1b dense(density > mostly);
        for (const Mark& streak : streaks) {
            streak.paint(dense, {}, fringe_of(streak) + 0.1 * streak.width.value, 0);
        }
        cv::morphologyEx(dense, dense, cv::MORPH_OPEN,
                         cv::getStructuringElement(cv::MORPH_ELLIPSE, {least_pit_px, least_pit_px}));
        std::vector<cv::Point> pixels;
        cv::findNonZero(dense, pixels);
        if (pixels.empty()) {
            return {};
        }
        cv::Mat1i labels;
        std::vector<std::vector<cv::Point>> parts(cv::connectedComponents(dense, labels));
        for (const cv::Point pixel : pixels) {
            parts[labels(pixel)].push_back(pixel);
        }
        std::vector<Mark> found;
        for (int label = 1; label < std::ssize(parts); ++label) {
            Mark pit = measure_spot({patch_, density, labels, label, parts[label], parts[label][0], 1});
            pit.length.uncertainty = pit.width.uncertainty = grain_px / 2.0;
            if (pit.length.value < line_aspect * pit.width.value && is_sharp(pit)) {
                found.push_back(std::move(pit));
            }
        }
        return found;
    }

    /// Whether marks of about its length, in the frame's pixels, hold nearly all of it. Those are sized more finely.
    bool is_explained(const Mark& whole, const std::vector<Mark>& marks) const {
        // Full evidence reaches beyond a strong mark's outline, which matters more in a spot than in a line's length.
        const double least_length =
            (whole.shape == Mark::Shape::line ? 0.85 : 0.6) * whole.length.value - 8 * patch_.blur.sigma;
        // A faint mark that is far longer has strayed from one scratch into another.
        const auto strayed = [&](const Mark& mark) {
            return mark.contrast < 2.5 * patch_.least && mark.length.value > 1.15 * whole.length.value;
        };
        constexpr double most_left = 0.15;  // of the squared contrast
        const Region region = region_of(whole);
        const double all = cv::norm(departure_(region.area), cv::NORM_L2SQR, region.mask);
        // Light and dark lines that lie together are the ribs of one scratch.
        return std::ranges::any_of(std::array{false, true}, [&](bool bright) {
            cv::Mat1b left = region.mask.clone();
            for (const Mark& mark : marks) {
                if (mark.length.value > least_length && mark.bright == bright && !strayed(mark)) {
                    Mark filled = mark;  // a bubble's middle may be lighter or darker too
                    filled.shape = mark.shape == Mark::Shape::ring ? Mark::Shape::spot : mark.shape;
                    filled.paint(left, region.area.tl() + patch_.origin, 2 * patch_.blur.sigma + 1, 0);
                }
            }
            return cv::norm(departure_(region.area), cv::NORM_L2SQR, left) <= most_left * all;
        });
    }

    /// With its contrast, and in the frame's pixels. A thin line that is all of one sign gets its width by that.
    Mark finished(Mark mark) const {
        const Region region = region_of(mark);
        const double mean = region.mean_of(smooth_);
        mark.contrast = region.mean_of(departure_);
        mark.bright = (mean > 0) == patch_.bright;
        if (mark.shape == Mark::Shape::line && mark.width.value < grain_px && std::abs(mean) > 0.8 * mark.contrast) {
            mark.width =
                width_across(mark.path, patch_, mark.width.value / 2 + 2 * patch_.blur.sigma + 2, mark.contrast);
        }
        mark.move_by(patch_.origin);
        return mark;
    }

    /// How far stray grains lie beyond its edge.
    static double fringe_of(const Mark& whole) {
        return grain_px / 2.0 + (whole.shape == Mark::Shape::line ? 0.15 * whole.width.value : 0);
    }

private:
    struct Region {
        cv::Rect area;
        cv::Mat1b mask;

        double mean_of(const cv::Mat1f& image) const { return cv::mean(image(area), mask)[0]; }
    };

    Region region_of(const Mark& mark) const {
        const cv::Rect area = mark.bounds(grain_px) & cv::Rect({}, smooth_.size());
        Region region{area, cv::Mat1b(area.size(), 0)};
        mark.paint(region.mask, area.tl(), 0.5, 1);
        if (!patch_.allowed.empty()) {
            region.mask.setTo(0, patch_.allowed(area) == 0);
        }
        return region;
    }

    /// Damage has grains or edges. What the glass mirrors is out of focus, and has no more detail than noise gives.
    bool is_sharp(const Mark& mark) const {
        const Region region = region_of(mark);
        cv::Mat1f soft;
        cv::blur(smooth_(region.area), soft, {grain_px, grain_px});
        const double detail = cv::mean(cv::abs(smooth_(region.area) - soft), region.mask)[0];
        return detail > std::max(1.3 * patch_.noise, 0.15 * patch_.least);
    }

    /// The mean evidence across a band, at each point of its course.
    std::vector<float> levels_along(const Path& course, double width) const {
        constexpr int each_side = 4;
        constexpr int samples = 2 * each_side + 1;
        const cv::Rect2f inside(cv::Rect(0, 0, evidence_.cols - 1, evidence_.rows - 1));
        std::vector<float> levels(course.size());
        for (std::size_t i = 0; i < course.size(); ++i) {
            const cv::Point2f heading = heading_at(course, i);
            const cv::Point2f aside = cv::Point2f(-heading.y, heading.x) * (width / samples);
            for (int k = -each_side; k <= each_side && inside.contains(course[i]); ++k) {
                levels[i] += interpolate(evidence_, course[i] + aside * k) / samples;
            }
        }
        return levels;
    }

    /// A trail knows its width and its ends only to a stride; the patch's own pixels settle them.
    Mark streak_along(const Trail& trail) const {
        ContrastPatch seen = patch_;
        seen.contrast = evidence_;
        seen.blur.sigma = std::max<double>(patch_.blur.sigma, trail.cell_px / 3);  // a wide band's edge is ragged
        const double beyond = 3.5 * trail.cell_px;
        const double width = width_across(trail.path, seen, beyond + 2, patch_.least).value;
        const Path course = resampled(trail.path, -beyond, length_of(trail.path) + beyond, 1);
        const std::vector<float> levels = levels_along(course, width);
        // Each level weighs by itself, so that gaps and overshoot do not lower the usual one.
        const double usual = cv::norm(levels, cv::NORM_L2SQR) / std::max(cv::norm(levels, cv::NORM_L1), 1e-6);
        constexpr double tip_share = 0.4;  // under a half, as real scratches taper
        const cv::Range ends = best_stretch(levels, tip_share * usual);
        Mark mark;
        mark.shape = Mark::Shape::line;
        mark.path = resampled(course, ends.start, ends.end - 1, std::max(3.0, width / 4));
        mark.follow_path();
        mark.length.uncertainty = std::hypot(1 + 0.02 * mark.length.value, width / 2);
        mark.width = {width, 1 + 0.15 * width};
        return mark;
    }

    const ContrastPatch& patch_;
    const cv::Mat1f& smooth_;
    cv::Mat1f departure_;
    cv::Mat1f evidence_;
};

/// A spot that is far wider than the streak that runs into it is a blemish of its own.
bool is_part_of(const Mark& whole, const Mark& part) {
    const double near = Grains::fringe_of(whole);
    if (!overlap(part.bounds(1), whole.bounds(near)) || part.width.value > 1.5 * whole.width.value + 3) {
        return false;
    }
    const Path places = resampled(part.path, 0, length_of(part.path), 3);
    const auto within = std::ranges::count_if(places, [&](cv::Point2f at) { return whole.distance_to(at) < near; });
    // A thin line that goes far among the grains has lost its way. What it was outside them is a streak of its own.
    return (whole.width.value > 2 * part.width.value ? 4 : 2) * within > std::ssize(places);
}

}  // namespace

void gather_grains(const ContrastPatch& patch, const cv::Mat1f& smooth, double longest_gap, std::vector<Mark>& marks,
                   const std::function<bool(const Mark&)>& believed) {
    const Grains grains(patch, smooth);
    std::vector<Mark> wholes = grains.streaks(longest_gap);
    std::ranges::move(grains.pits(wholes), std::back_inserter(wholes));
    if (believed) {
        std::erase_if(wholes, [&](const Mark& whole) { return !believed(grains.finished(whole)); });
    }
    std::vector<Mark> gathered;
    // One whole may take as its part the mark that explained another.
    for (auto whole = wholes.begin(); whole != wholes.end();) {
        if (grains.is_explained(*whole, marks)) {
            ++whole;
            continue;
        }
        gathered.push_back(grains.finished(std::move(*whole)));
        wholes.erase(whole);
        whole = wholes.begin();
        std::erase_if(marks, [&](const Mark& mark) { return is_part_of(gathered.back(), mark); });
    }
    std::ranges::move(gathered, std::back_inserter(marks));
}

}  // namespace panelcheck::vision
