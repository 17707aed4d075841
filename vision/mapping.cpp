#include "vision/mapping.h"

#include <algorithm>
#include <cmath>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr int parameter_count = 12;
using Parameters = cv::Vec<double, parameter_count>;

/// How far a machine-vision lens strays, beside a sighting's tenth of a pixel. It keeps a fit to few points tame.
constexpr std::array<double, 4> usual_lens{0.02, 0.002, 0.001, 0.001};
constexpr double sighting_error_px = 0.1;

}  // namespace

std::array<cv::Point2d, 4> corners_of(const Box& box) {
    return {bare(Point{box.left, box.top}), bare(Point{box.right, box.top}), bare(Point{box.right, box.bottom}),
            bare(Point{box.left, box.bottom})};
}

Mapping Mapping::of_scale(Millimetres camera_pixel) {
    Mapping mapping;
    mapping.reach_ = camera_pixel.value;
    mapping.centre_ = {-0.5, -0.5};
    return mapping;
}

Mapping Mapping::of_corners(const Box& box, const std::array<cv::Point2d, 4>& pixels, cv::Size frame) {
    std::array<Sighting, 4> sightings;
    for (std::size_t i = 0; i < sightings.size(); ++i) {
        sightings[i] = {corners_of(box)[i], pixels[i]};
    }
    return fit(sightings, frame, Freedom::perspective);
}

Mapping Mapping::fit(std::span<const Sighting> sightings, cv::Size frame, Freedom freedom) {
    Mapping mapping;
    mapping.centre_ = cv::Point2d(frame.width - 1, frame.height - 1) / 2;
    mapping.radius_ = std::hypot(frame.width, frame.height) / 2;
    for (const Sighting& sighting : sightings) {
        mapping.origin_ += sighting.mm / static_cast<double>(sightings.size());
    }
    cv::Matx33d normal = cv::Matx33d::eye() * 1e-12;
    cv::Matx32d right;
    for (const Sighting& sighting : sightings) {
        mapping.reach_ = std::max(mapping.reach_, cv::norm(sighting.mm - mapping.origin_));
    }
    for (const Sighting& sighting : sightings) {
        const cv::Point2d plane = mapping.on_plane(sighting.mm);
        const cv::Point2d seen = (sighting.pixel - mapping.centre_) / mapping.radius_;
        const cv::Matx31d row(plane.x, plane.y, 1);
        normal += row * row.t();
        right += row * cv::Matx12d(seen.x, seen.y);
    }
    const cv::Matx32d affine = normal.solve(right, cv::DECOMP_LU);
    mapping.plane_ = {affine(0, 0), affine(1, 0), affine(2, 0), affine(0, 1), affine(1, 1), affine(2, 1), 0, 0};
    for (int round = 0; round < (freedom == Freedom::affine ? 1 : 4); ++round) {
        mapping.improve(sightings, freedom);
    }
    return mapping;
}

/// One step of Gauss and Newton.
void Mapping::improve(std::span<const Sighting> sightings, Freedom freedom) {
    cv::Matx<double, parameter_count, parameter_count> normal;
    Parameters right;
    const std::array axes{cv::normalize(cv::Vec2d(plane_[4], -plane_[1])),
                          cv::normalize(cv::Vec2d(-plane_[3], plane_[0]))};
    for (const Sighting& sighting : sightings) {
        const cv::Point2d q = on_plane(sighting.mm);
        const cv::Point2d p = ideal_of(q);
        const double w = 1 / (plane_[6] * q.x + plane_[7] * q.y + 1);
        const double r2 = p.dot(p);
        const Parameters by_x{q.x * w,  q.y * w,       w,  0, 0, 0, -p.x * q.x * w, -p.x * q.y * w,
                              p.x * r2, p.x * r2 * r2, r2, 0};
        const Parameters by_y{0, 0, 0, q.x * w, q.y * w, w, -p.y * q.x * w, -p.y * q.y * w, p.y * r2, p.y * r2 * r2,
                              0, r2};
        const cv::Vec2d missed = sighting.pixel - project(sighting.mm);
        for (int axis = 0; axis < 2; ++axis) {
            const double weight = axis == 0 ? sighting.weight.x : sighting.weight.y;
            const Parameters row = (by_x * axes[axis][0] + by_y * axes[axis][1]) * radius_;
            for (int i = 0; i < parameter_count && weight > 0; ++i) {
                for (int j = 0; j < parameter_count; ++j) {
                    normal(i, j) += weight * row[i] * row[j];
                }
            }
            right += row * (weight * missed.dot(axes[axis]));
        }
    }
    const int free = freedom == Freedom::affine ? 6 : freedom == Freedom::perspective ? 8 : parameter_count;
    for (int i = 0; i < parameter_count; ++i) {
        const double stiffness = i >= free ? 1e18 : i >= 8 ? std::pow(sighting_error_px / usual_lens[i - 8], 2) : 1e-3;
        normal(i, i) += stiffness;
        right[i] -= i >= 8 ? stiffness * lens_[i - 8] : 0;
    }
    const Parameters step = normal.solve(right, cv::DECOMP_CHOLESKY);
    for (int i = 0; i < free; ++i) {
        (i < 8 ? plane_[i] : lens_[i - 8]) += step[i];
    }
}

Mapping Mapping::fit_robustly(std::vector<Sighting>& sightings, cv::Size frame, Freedom freedom) {
    constexpr double always_near_px = 0.3;
    Mapping mapping = fit(sightings, frame, freedom);
    for (int round = 0; round < 4; ++round) {
        std::vector<float> misses;
        misses.reserve(sightings.size());
        for (const Sighting& sighting : sightings) {
            // A sighting of little weight is expected to miss by more.
            misses.push_back(
                static_cast<float>(mapping.miss(sighting) * std::sqrt(std::max(sighting.weight.x, sighting.weight.y))));
        }
        std::vector<float> sorted = misses;
        const double limit = std::max(always_near_px, 4.0 * median(sorted));
        std::vector<Sighting> kept;
        for (std::size_t i = 0; i < sightings.size(); ++i) {
            if (misses[i] <= limit) {
                kept.push_back(sightings[i]);
            }
        }
        if (kept.size() == sightings.size()) {
            break;
        }
        sightings = std::move(kept);
        mapping = fit(sightings, frame, freedom);
    }
    return mapping;
}

cv::Point2d Mapping::ideal_of(cv::Point2d q) const {
    return cv::Point2d(plane_[0] * q.x + plane_[1] * q.y + plane_[2], plane_[3] * q.x + plane_[4] * q.y + plane_[5]) *
           (1 / (plane_[6] * q.x + plane_[7] * q.y + 1));
}

cv::Point2d Mapping::lens_shift(cv::Point2d ideal) const {
    const double r2 = ideal.dot(ideal);
    return (ideal * (lens_[0] + lens_[1] * r2) + cv::Point2d(lens_[2], lens_[3])) * r2;
}

cv::Point2d Mapping::project(cv::Point2d mm) const {
    const cv::Point2d ideal = ideal_of(on_plane(mm));
    return centre_ + (ideal + lens_shift(ideal)) * radius_;
}

cv::Point2d Mapping::unproject(cv::Point2d pixel) const {
    const cv::Point2d seen = (pixel - centre_) / radius_;
    cv::Point2d p = seen;
    for (int round = 0; round < 5; ++round) {
        p = seen - lens_shift(p);
    }
    const double a = plane_[0] - p.x * plane_[6];
    const double b = plane_[1] - p.x * plane_[7];
    const double c = plane_[3] - p.y * plane_[6];
    const double d = plane_[4] - p.y * plane_[7];
    const cv::Point2d rest(p.x - plane_[2], p.y - plane_[5]);
    return origin_ + cv::Point2d(d * rest.x - b * rest.y, a * rest.y - c * rest.x) * (reach_ / (a * d - b * c));
}

cv::Matx22d Mapping::slope(cv::Point2d mm) const {
    constexpr double step = 1e-3;
    const cv::Point2d here = project(mm);
    const cv::Point2d along_x = (project(mm + cv::Point2d(step, 0)) - here) / step;
    const cv::Point2d along_y = (project(mm + cv::Point2d(0, step)) - here) / step;
    return {along_x.x, along_y.x, along_x.y, along_y.y};
}

double Mapping::mm_per_pixel(cv::Point2d mm) const {
    return 1 / std::sqrt(std::abs(cv::determinant(slope(mm))));
}

double Mapping::miss(const Sighting& sighting) const {
    const cv::Point2d off = unproject(sighting.pixel) - sighting.mm;
    return std::hypot(sighting.weight.x > 0 ? off.x : 0, sighting.weight.y > 0 ? off.y : 0) / mm_per_pixel(sighting.mm);
}

cv::Rect Mapping::bounds(const Box& box) const {
    constexpr int steps = 4;  // a lens bends the sides
    constexpr double farthest = 1e7;
    const cv::Rect2d area = bare(box);
    cv::Point2d low(farthest, farthest);
    cv::Point2d high = -low;
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; j <= steps; j += i % steps == 0 ? 1 : steps) {
            const cv::Point2d pixel = project(area.tl() + cv::Point2d(area.width * i, area.height * j) / steps);
            low = {std::min(low.x, pixel.x), std::min(low.y, pixel.y)};
            high = {std::max(high.x, pixel.x), std::max(high.y, pixel.y)};
        }
    }
    return {cv::Point(cvFloor(std::max(low.x, -farthest)), cvFloor(std::max(low.y, -farthest))),
            cv::Point(cvCeil(std::min(high.x, farthest)) + 1, cvCeil(std::min(high.y, farthest)) + 1)};
}

Mapping Mapping::magnified(double factor) const {
    Mapping mapping = *this;
    mapping.reach_ /= factor;
    return mapping;
}

Mapping Mapping::shifted(cv::Point2d by) const {
    Mapping mapping = *this;
    mapping.origin_ -= by;
    return mapping;
}

}  // namespace panelcheck::vision
