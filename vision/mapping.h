#pragma once

#include <array>
#include <span>

#include <opencv2/core/types.hpp>

#include "recipes/geometry.h"

namespace panelcheck::vision {

/// A place on the module, in millimetres, and where the camera saw it.
struct Sighting {
    cv::Point2d mm;
    cv::Point2d pixel;
    double weight = 1;
};

/// Between the module's millimetres and the frame's pixels: a plane in perspective, seen through a lens that
/// distorts. A pixel's centre has whole coordinates.
class Mapping {
public:
    enum class Freedom { similarity, affine, perspective, lens };

    /// One millimetre a pixel.
    Mapping() = default;
    /// A photo seen squarely, with millimetres counted from its top-left corner.
    static Mapping of_scale(Millimetres camera_pixel);
    /// By least squares.
    static Mapping fit(std::span<const Sighting> sightings, cv::Size frame, Freedom freedom);

    cv::Point2d to_pixel(Point point) const { return project({point.x.value, point.y.value}); }
    Point to_millimetres(cv::Point2d pixel) const;
    /// What one camera pixel covers there.
    Millimetres camera_pixel(Point at) const { return Millimetres(mm_per_pixel({at.x.value, at.y.value})); }

    // The same on bare millimetres, for the arithmetic inside vision.
    cv::Point2d project(cv::Point2d mm) const;
    cv::Point2d unproject(cv::Point2d pixel) const;
    double mm_per_pixel(cv::Point2d mm) const;
    /// The mapping that sees at `mm` what this one sees at `mm + by`.
    Mapping shifted(cv::Point2d by) const;

private:
    cv::Point2d lens_shift(cv::Point2d ideal) const;

    std::array<double, 8> plane_{1, 0, 0, 0, 1, 0, 0, 0};  // a homography's rows, without its last 1
    std::array<double, 4> lens_{};                         // radial r² and r⁴, and off-centre in x and y
    cv::Point2d origin_;                                   // millimetres at the plane's zero
    double reach_ = 1;                                     // millimetres to its unit
    cv::Point2d centre_;                                   // of the frame
    double radius_ = 1;                                    // pixels from there to a corner
};

}  // namespace panelcheck::vision
