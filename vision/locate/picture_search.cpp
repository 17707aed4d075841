#include "vision/locate/picture_search.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/signal/parallel.h"

namespace panelcheck::vision {
namespace {

constexpr int hull_directions = 48;

/// A cluster's convex hull, which neither bloom, bands nor a missing line change much. Stretched until it is as wide
/// every way, it looks the same from any slant, but for a turn.
struct Hull {
    double area = 0;
    Pose from_round;                             // from that stretched form to the image
    std::array<float, hull_directions> reach{};  // of that form, all round
};

Hull hull_around(const std::vector<cv::Point>& contour) {
    std::vector<cv::Point> corners;
    cv::convexHull(contour, corners);
    std::vector<cv::Point2f> edges;  // a contour runs through the middles of its pixels
    for (const cv::Point2f corner : corners) {
        for (const cv::Point2f out : {cv::Point2f(0.5F, 0.5F), cv::Point2f(0.5F, -0.5F)}) {
            edges.insert(edges.end(), {corner + out, corner - out});
        }
    }
    std::vector<cv::Point2f> outline;
    cv::convexHull(edges, outline);
    const cv::Moments moments = cv::moments(outline);
    const double wide = std::sqrt(moments.mu20 / moments.m00);
    const double skew = moments.mu11 / moments.m00 / wide;
    const double tall = std::sqrt(moments.mu02 / moments.m00 - skew * skew);
    Hull hull{moments.m00, {wide, 0, moments.m10 / moments.m00, skew, tall, moments.m01 / moments.m00, 0, 0, 1}};
    const Pose to_round = hull.from_round.inv();
    std::ranges::transform(outline, outline.begin(), [&](cv::Point2f corner) { return seen_at(to_round, corner); });
    for (int i = 0; i < hull_directions; ++i) {
        const cv::Point2f toward =
            cv::Point2d(std::cos(CV_2PI * i / hull_directions), std::sin(CV_2PI * i / hull_directions));
        for (const cv::Point2f corner : outline) {
            hull.reach[i] = std::max(hull.reach[i], corner.dot(toward));
        }
    }
    return hull;
}

/// Of the clusters that form as ever wider gaps are bridged: letters, words, lines, the whole. Largest first.
std::vector<Hull> hulls_in(const cv::Mat1b& mask, int widest_gap, std::size_t most) {
    constexpr int least_area = 60;  // fewer pixels have no shape
    std::vector<Hull> hulls;
    std::vector<cv::Rect> known;
    for (int gap = 0; gap <= widest_gap; gap = std::max(2, 2 * gap)) {
        // A cluster is what its swollen form covers. Closing would not join parts that lie corner to corner.
        cv::Mat1b swollen;
        cv::dilate(mask, swollen, cv::Mat1b::ones(gap + 1, gap + 1));
        cv::Mat1i labels;
        std::vector<std::vector<cv::Point>> clusters(cv::connectedComponents(swollen, labels));
        for (int y = 0; y < mask.rows; ++y) {
            const std::uint8_t* row = mask[y];
            for (int x = 0; x < mask.cols; ++x) {
                if (row[x] != 0 && (x == 0 || x + 1 == mask.cols || row[x - 1] == 0 || row[x + 1] == 0)) {
                    clusters[labels(y, x)].emplace_back(x, y);
                }
            }
        }
        for (const std::vector<cv::Point>& cluster : clusters) {
            const cv::Rect box = cluster.empty() ? cv::Rect() : cv::boundingRect(cluster);
            if (box.area() >= least_area && std::ranges::find(known, box) == known.end()) {
                known.push_back(box);
                hulls.push_back(hull_around(cluster));
            }
        }
    }
    std::ranges::stable_sort(hulls, std::greater(), &Hull::area);
    hulls.resize(std::min(hulls.size(), most));
    return hulls;
}

/// Adds a pose for each turn at which the outlines agree about as well as at any.
void lay_on(const Hull& told, const Hull& seen, const Pose& to_frame, std::vector<Pose>& poses) {
    // As the root mean square of the reaches, which are about 2. Perspective alone gives half of the first.
    constexpr float most_unlike = 0.16F;
    constexpr float as_good = 0.04F;
    std::array<float, hull_directions> unlike{};
    for (int twist = 0; twist < hull_directions; ++twist) {
        for (int i = 0; i < hull_directions; ++i) {
            const float off = told.reach[i] - seen.reach[(i + twist) % hull_directions];
            unlike[twist] += off * off;
        }
        unlike[twist] = std::sqrt(unlike[twist] / hull_directions);
    }
    const float limit = std::min(most_unlike, std::ranges::min(unlike) + as_good);
    for (int twist = 0; twist < hull_directions; ++twist) {
        if (unlike[twist] < limit) {
            const double cosine = std::cos(CV_2PI * twist / hull_directions);
            const double sine = std::sin(CV_2PI * twist / hull_directions);
            poses.push_back(to_frame * seen.from_round * Pose(cosine, -sine, 0, sine, cosine, 0, 0, 0, 1) *
                            told.from_round.inv());
        }
    }
}

}  // namespace

std::vector<Pose> guess_poses(const cv::Mat1b& told, const PictureMatcher& matcher) {
    // These bound the time. A display that is a twentieth of the photo's width still has a shape.
    constexpr int overview_side = 1500;
    constexpr std::size_t most_told = 10;
    constexpr std::size_t most_seen = 300;
    constexpr int widest_gap_px = 64;
    // Of the brightest thing's root: from a display in a dark room to one beside a window.
    constexpr std::array thresholds{0.85, 0.7, 0.55, 0.42, 0.3, 0.2};

    const std::vector<Hull> parts = hulls_in(cv::Mat1b(told > 127), std::max(told.cols, told.rows), most_told);
    const auto overview = matcher.overview(overview_side);
    double brightest = 0;
    cv::minMaxLoc(overview.first, nullptr, &brightest);
    return gather_in_parallel<Pose>(thresholds.size(), [&](std::size_t i) {
        std::vector<Pose> poses;
        for (const Hull& seen :
             hulls_in(cv::Mat1b(overview.first > thresholds[i] * brightest), widest_gap_px, most_seen)) {
            for (const Hull& part : parts) {
                lay_on(part, seen, Pose::diag({overview.second, overview.second, 1}), poses);
            }
        }
        return poses;
    });
}

}  // namespace panelcheck::vision
