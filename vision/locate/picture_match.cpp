#include "vision/locate/picture_match.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "vision/signal/parallel.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

/// Glass is dark for at least this many cells around the display.
constexpr int glass_margin_cells = 4;
/// Farther from what is lit, a reflection would say more than the picture does.
constexpr int dark_margin_cells = 12;
constexpr double finest_step_cells = 0.5;
constexpr double coarsest_samples = 200;
/// Shading, bloom and bands are broader than this many samples, and are not matched.
constexpr double detail_samples = 3;

cv::Mat1f detail_of(const cv::Mat1f& image) {
    cv::Mat1f broad;
    cv::GaussianBlur(image, broad, {}, detail_samples);
    return cv::Mat1f(image - broad);
}

double correlation_of(const cv::Mat1f& a, const cv::Mat1f& b) {
    const auto about_mean = [](const cv::Mat1f& one, const cv::Mat1f& other) {
        return one.dot(other) - cv::sum(one)[0] * cv::sum(other)[0] / static_cast<double>(one.total());
    };
    return about_mean(a, b) / std::sqrt(std::max(about_mean(a, a) * about_mean(b, b), 1e-6));
}

std::array<cv::Point2d, 4> corner_cells(cv::Rect cells) {
    const cv::Rect2d edges = cv::Rect2d(cells) - cv::Point2d(0.5, 0.5);
    return {edges.tl(), {edges.br().x, edges.y}, edges.br(), {edges.x, edges.br().y}};
}

/// Pixels for a step of one column, and of one row.
cv::Matx22d steps_at(const Pose& pose, cv::Point2d cell) {
    const cv::Point2d across = seen_at(pose, cell + cv::Point2d(1, 0)) - seen_at(pose, cell);
    const cv::Point2d down = seen_at(pose, cell + cv::Point2d(0, 1)) - seen_at(pose, cell);
    return {across.x, down.x, across.y, down.y};
}

/// One step of Lucas and Kanade: a change of perspective for places that run from -1 to 1 along the sheet's longer
/// side. Large differences, such as a worn patch, weigh little.
Pose step_toward(const cv::Mat1f& told, const cv::Mat1f& seen) {
    using Terms = cv::Vec<float, 8>;
    const float half = static_cast<float>(std::max(told.cols, told.rows)) / 2;
    const auto gain = static_cast<float>(cv::norm(told) / std::max(cv::norm(seen), 1e-6));
    cv::Matx<float, 8, 8> normal;
    Terms right;
    for (int y = 1; y + 1 < told.rows; ++y) {
        for (int x = 1; x + 1 < told.cols; ++x) {
            const cv::Vec2f expected(told(y, x + 1) - told(y, x - 1), told(y + 1, x) - told(y - 1, x));
            if (expected.dot(expected) < 1e-4F) {
                continue;
            }
            const cv::Vec2f found(seen(y, x + 1) - seen(y, x - 1), seen(y + 1, x) - seen(y - 1, x));
            const cv::Vec2f slope = (expected + gain * found) * (half / 4);
            const cv::Vec2f at = cv::Vec2f(cv::Vec2i(2 * x + 1 - told.cols, 2 * y + 1 - told.rows)) / (2 * half);
            const float outward = slope.dot(at);
            const Terms row(slope[0] * at[0], slope[0] * at[1], slope[0], slope[1] * at[0], slope[1] * at[1], slope[1],
                            -outward * at[0], -outward * at[1]);
            const float difference = told(y, x) - gain * seen(y, x);
            const float weight = 1 / (1 + 20 * difference * difference);
            normal += (row * weight) * row.t();
            right += row * (weight * difference);
        }
    }
    // Damped, since one line of text says little of how the display narrows.
    normal += cv::Matx<float, 8, 8>::eye() * static_cast<float>(2e-4 * cv::trace(normal) + 1e-6);
    const Terms step = normal.solve(right, cv::DECOMP_CHOLESKY);
    return {1 + step[0], step[1], step[2], step[3], 1 + step[4], step[5], step[6], step[7], 1};
}

}  // namespace

PictureMatcher::PictureMatcher(const LitFrame& frame, const Geometry& geometry)
    : geometry_(geometry), frame_(frame.exposure.size()), lit_(cv::boundingRect(frame.told_image() > 127)) {
    cv::Mat1f light = frame.exposure.read(frame.exposure.bounds());
    std::transform(light[0], light[0] + light.total(), light[0],
                   [](float value) { return std::sqrt(std::max(value, 0.0F)); });
    for (pyramid_.push_back(light); std::min(light.cols, light.rows) > 16; light = pyramid_.back()) {
        cv::pyrDown(light, pyramid_.emplace_back());
    }

    const cv::Rect display(0, 0, geometry.cols, geometry.rows);
    const cv::Rect cells = grown(lit_, dark_margin_cells) & grown(display, glass_margin_cells);
    cv::Mat1f told(cells.size(), 0.0F);
    frame.told_image()(cells & display).convertTo(told((cells & display) - cells.tl()), CV_32F, 1 / 255.0);
    cv::resize(told, told, {}, 1 / finest_step_cells, 1 / finest_step_cells, cv::INTER_NEAREST);
    for (int stride = 1; stride == 1 || static_cast<double>(told.total()) > coarsest_samples * stride * stride;
         stride *= 2) {
        cv::Mat1f soft;
        cv::GaussianBlur(told, soft, {}, std::max(0.6 * stride, 0.8));
        Sheet sheet{
            finest_step_cells * stride, {}, cv::Mat1f((told.size() - cv::Size(1, 1)) / stride + cv::Size(1, 1))};
        const cv::Point skipped((told.cols - 1) % stride / 2, (told.rows - 1) % stride / 2);
        sheet.first = cv::Point2d(cells.tl()) + (cv::Point2d(skipped) - cv::Point2d(0.5, 0.5)) * finest_step_cells;
        for (int i = 0; i < sheet.told.size().area(); ++i) {
            sheet.told[0][i] = soft(skipped + cv::Point(i % sheet.told.cols, i / sheet.told.cols) * stride);
        }
        sheet.detail = detail_of(sheet.told);
        // Detail where the picture has none may be the very fault, and must not keep the display from being found.
        constexpr double plain_weight = 0.5;
        sheet.weight = cv::Mat1f(sheet.told.size(), 1.0F).setTo(plain_weight, cv::abs(sheet.detail) < 0.01);
        sheets_.insert(sheets_.begin(), sheet);
    }
}

std::pair<cv::Mat1f, double> PictureMatcher::overview(int longest_side) const {
    std::size_t level = 0;
    while (level + 1 < pyramid_.size() && std::max(pyramid_[level].cols, pyramid_[level].rows) > longest_side) {
        ++level;
    }
    return {pyramid_[level], 1 << level};
}

/// Whether a camera can see the display so, and still tell its dots apart.
bool PictureMatcher::plausible(const Pose& pose) const {
    constexpr double least_pitch_px = 1.2;
    constexpr double most_slant = 1.25;  // the mean of the foreshortening and its inverse, at 60°
    constexpr double most_depth = 1.7;   // the farthest corner's distance over the nearest's
    const cv::Matx22d step = steps_at(pose, (lit_.tl() + lit_.br()) / 2);
    const cv::Matx22d slope = step * cv::Matx22d::diag({1 / geometry_.pitch.x.value, 1 / geometry_.pitch.y.value});
    std::array<double, 4> depths{};
    std::ranges::transform(corner_cells({0, 0, geometry_.cols, geometry_.rows}), depths.begin(),
                           [&](cv::Point2d cell) { return pose(2, 0) * cell.x + pose(2, 1) * cell.y + pose(2, 2); });
    const auto [nearest, farthest] = std::ranges::minmax(depths);
    return cv::determinant(step) > least_pitch_px * least_pitch_px &&
           cv::determinant(step) * lit_.area() < 2.0 * frame_.area() &&
           slope.dot(slope) < 2 * most_slant * cv::determinant(slope) && farthest < most_depth * nearest;
}

cv::Mat1f PictureMatcher::seen(const Sheet& sheet, const Pose& pose, const cv::Mat2f& drift) const {
    const double step_px = sheet.step * std::sqrt(std::abs(cv::determinant(steps_at(pose, lit_.tl()))));
    const int level = std::clamp(cvFloor(std::log2(step_px + 1e-9) + 0.3), 0, static_cast<int>(pyramid_.size()) - 1);
    const Pose to_level = Pose::diag({1, 1, static_cast<double>(1 << level)}) * pose *
                          Pose(sheet.step, 0, sheet.first.x, 0, sheet.step, sheet.first.y, 0, 0, 1);
    cv::Mat1f light(sheet.told.size());
    for (int y = 0; y < light.rows; ++y) {
        for (int x = 0; x < light.cols; ++x) {
            const cv::Point2d moved = drift.empty() ? cv::Point2f() : cv::Point2f(drift(y, x));
            light(y, x) = interpolate(pyramid_[level], seen_at(to_level, cv::Point2d(x, y) + moved));
        }
    }
    return light;
}

Match PictureMatcher::fitted(const Sheet& sheet, Pose pose) const {
    constexpr int most_rounds = 10;
    constexpr double settled_samples = 0.04;
    const double half = sheet.step * std::max(sheet.told.cols, sheet.told.rows) / 2;
    const cv::Point2d middle = sheet.first + cv::Point2d(sheet.told.cols - 1, sheet.told.rows - 1) * (sheet.step / 2);
    const Pose to_cells(half, 0, middle.x, 0, half, middle.y, 0, 0, 1);
    cv::Mat1f detail = detail_of(seen(sheet, pose));
    for (int round = 0; round < most_rounds; ++round) {
        const Pose next = pose * to_cells * step_toward(sheet.detail, detail) * to_cells.inv();
        if (!plausible(next) || distance(std::exchange(pose, next), next) < settled_samples * sheet.step) {
            break;
        }
        detail = detail_of(seen(sheet, pose));
    }
    return {pose, correlation_of(sheet.detail, cv::Mat1f(detail.mul(sheet.weight))),
            correlation_of(sheet.told, seen(sheet, pose))};
}

/// In cells, at the corner of the lit part at which they differ most.
double PictureMatcher::distance(const Pose& a, const Pose& b) const {
    const Pose between = a.inv() * b;
    double most = 0;
    for (const cv::Point2d corner : corner_cells(lit_)) {
        most = std::max(most, cv::norm(seen_at(between, corner) - corner));
    }
    return most;
}

std::vector<Match> PictureMatcher::best_of(const std::vector<Pose>& guesses) const {
    // Each finer sheet costs four times as much. A square picture fits four ways until its detail shows.
    constexpr std::size_t fewest_kept = 6;
    std::size_t kept = 400;
    std::vector<Match> matches(guesses.size());
    in_parallel(guesses.size(), [&](std::size_t i) {
        const Sheet& sheet = sheets_.front();
        matches[i] = {guesses[i], 0, plausible(guesses[i]) ? correlation_of(sheet.told, seen(sheet, guesses[i])) : 0};
    });
    const auto keep_best = [&](double apart_cells) {
        std::ranges::stable_sort(matches, std::greater(), &Match::merit);
        std::vector<Match> best;
        for (const Match& match : matches) {
            const auto alike = [&](const Match& other) { return distance(match.pose, other.pose) < apart_cells; };
            if (best.size() < kept && match.merit() > 0 && std::ranges::none_of(best, alike)) {
                best.push_back(match);
            }
        }
        matches = best;
    };
    for (const Sheet& sheet : sheets_) {
        keep_best(sheet.step);
        in_parallel(matches.size(), [&](std::size_t i) { matches[i] = fitted(sheet, matches[i].pose); });
        kept = std::max(kept / 4, fewest_kept);
    }
    keep_best(1);
    return matches;
}

Pose PictureMatcher::pose_of(const Mapping& mapping) const {
    const auto cells = corner_cells({0, 0, geometry_.cols, geometry_.rows});
    std::array<cv::Point2f, 4> from;
    std::array<cv::Point2f, 4> to;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        from[i] = cells[i];
        to[i] = mapping.to_pixel(geometry_.pixel_centre(cells[i].x, cells[i].y));
    }
    return cv::getPerspectiveTransform(from.data(), to.data());
}

Match PictureMatcher::near(const Mapping& guess) const {
    Match match{pose_of(guess)};
    for (const Sheet& sheet : sheets_) {
        constexpr double coarsest_step_cells = 4;
        match = sheet.step <= coarsest_step_cells ? fitted(sheet, match.pose) : match;
    }
    return match;
}

cv::Mat2f PictureMatcher::drift_from(const Mapping& mapping) const {
    constexpr int rounds = 5;
    constexpr double pooled_cells = 8;  // far wider than a fault that is to be found
    constexpr double damping = 2e-3;    // a lone edge, which may be a missing line's, moves little
    const Sheet& sheet = sheets_.back();
    const auto pooled = [&](const cv::Mat& values) {
        cv::Mat1f mean;
        cv::GaussianBlur(values, mean, {}, pooled_cells / sheet.step);
        return mean;
    };
    std::array<cv::Mat1f, 2> slopes;
    std::array<cv::Mat1f, 2> stiffness;
    for (int axis = 0; axis < 2; ++axis) {
        cv::Sobel(sheet.detail, slopes[axis], CV_32F, 1 - axis, axis, 1, 0.5);
        stiffness[axis] = pooled(slopes[axis].mul(slopes[axis])) + damping;
    }
    cv::Mat2f drift(sheet.told.size(), cv::Vec2f());
    for (int round = 0; round < rounds; ++round) {
        const cv::Mat1f detail = detail_of(seen(sheet, pose_of(mapping), drift));
        const cv::Mat difference = sheet.detail - detail * (cv::norm(sheet.detail) / (cv::norm(detail) + 1e-6));
        cv::Mat2f step;
        cv::merge(std::vector<cv::Mat>{pooled(slopes[0].mul(difference)) / stiffness[0],
                                       pooled(slopes[1].mul(difference)) / stiffness[1]},
                  step);
        drift += step;
    }
    cv::Mat2f cells;
    const cv::Matx23d to_sheet = cv::Matx23d(1, 0, -sheet.first.x, 0, 1, -sheet.first.y) * (1 / sheet.step);
    cv::warpAffine(drift * sheet.step, cells, to_sheet, {geometry_.cols, geometry_.rows},
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
    return cells;
}

Mapping PictureMatcher::mapping_of(const Pose& pose) const {
    std::vector<Sighting> corners;
    for (const cv::Point2d cell : corner_cells({0, 0, geometry_.cols, geometry_.rows})) {
        corners.push_back({bare(geometry_.pixel_centre(cell.x, cell.y)), seen_at(pose, cell)});
    }
    return Mapping::fit(corners, frame_, Mapping::Freedom::perspective);
}

}  // namespace panelcheck::vision
