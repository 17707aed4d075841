#include "vision/marks/extraction.h"

#include "vision/marks/blob.h"

namespace panelcheck::vision {
namespace {

/// A blob reaches down to this share of its peak: low enough to hold a scratch together, high enough to shed glare.
constexpr float blob_floor = 0.22F;
/// Length over width, from which a mark is a line.
constexpr double line_aspect = 3;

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
            mark.centre += cv::Point2f(patch_.origin);
            for (Path* points : {&mark.path, &mark.outline}) {
                std::for_each(points->begin(), points->end(),
                              [&](cv::Point2f& point) { point += cv::Point2f(patch_.origin); });
            }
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
                    shared += use_(pixel) == taken && smooth_(pixel) >= level ? 1 : 0;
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
        double hemmed = 0;
        const Blob first = flood(seed, level_for(smooth_(seed)), hemmed);
        const Blob& blob = first.peak > 1.2F * smooth_(seed) ? flood(first.top, level_for(first.peak), hemmed) : first;
        // What clings to a mark all along one side is that mark's halo, and so is a seed on the skirt of another.
        constexpr double halo_share = 0.3;
        const bool own = hemmed < halo_share && blob.holds(seed);
        if (own) {
            marks_.push_back(measure(blob));
            marks_.back().paint(use_, {}, 2 * blob.sigma() + 1, taken);
        }
        if (!own || marks_.back().shape != Mark::Shape::line) {
            std::for_each(blob.pixels.begin(), blob.pixels.end(), [&](cv::Point pixel) { use_(pixel) = taken; });
        }
    }

    static Mark measure(const Blob& blob) {
        if (std::optional<Mark> ring = measure_ring(blob)) {
            return std::move(*ring);
        }
        Mark spot = measure_spot(blob);
        // A round, solid blob needs no tracing.
        const double disc = 0.785 * spot.length.value * spot.width.value;
        const double reach = spot.length.value / 2 + 2 * blob.sigma() + 1;
        const bool compact = std::all_of(blob.pixels.begin(), blob.pixels.end(), [&](cv::Point pixel) {
            const cv::Point2f off = cv::Point2f(pixel) - spot.centre;
            return off.dot(off) < reach * reach;
        });
        if (compact && spot.length.value<1.8 * spot.width.value&& static_cast<double>(blob.pixels.size())> 0.8 * disc) {
            return spot;
        }
        std::optional<Mark> line = measure_line(blob);
        const bool slender =
            line && line->length.value >= line_aspect * std::max(line->width.value, 2 * blob.patch.blur.sigma);
        return slender ? std::move(*line) : spot;
    }

    const ContrastPatch& patch_;
    const cv::Mat1f& smooth_;
    cv::Mat1i labels_;
    cv::Mat1b use_;
    int last_label_ = 0;
    std::vector<Mark> marks_;
};

}  // namespace

bool is_reflection(const Mark& mark, float least) {
    return mark.softness > 2.2 && mark.contrast < 3 * least;
}

std::vector<Mark> extract_marks(const ContrastPatch& patch, const cv::Mat1f& smooth) {
    std::vector<cv::Point> seeds;
    for (int y = 0; y < smooth.rows; ++y) {
        const float* row = smooth[y];
        for (int x = 0; x < smooth.cols; ++x) {
            if (row[x] >= patch.least && (patch.seeds.empty() || patch.seeds(y, x) != 0)) {
                seeds.emplace_back(x, y);
            }
        }
    }
    return seeds.empty() ? std::vector<Mark>{} : Extractor(patch, smooth).extract(std::move(seeds));
}

}  // namespace panelcheck::vision
