#pragma once

#include <array>
#include <span>
#include <vector>

#include <opencv2/core.hpp>

#include "recipes/geometry.h"

namespace panelcheck::vision {

inline cv::Point2d bare(Point point) {
    return {point.x.value, point.y.value};
}
inline Point in_millimetres(cv::Point2d mm) {
    return {Millimetres(mm.x), Millimetres(mm.y)};
}
inline cv::Point2d bare(Extent extent) {
    return {extent.x.value, extent.y.value};
}
inline cv::Rect2d bare(const Box& box) {
    return {box.left.value, box.top.value, box.width().value, box.height().value};
}
inline cv::Point2d middle_of(const Box& box) {
    return (bare(box).tl() + bare(box).br()) / 2;
}
/// Clockwise from the top-left.
std::array<cv::Point2d, 4> corners_of(const Box& box);

/// A place on the module, in millimetres, and where the camera saw it.
struct Sighting {
    cv::Point2d mm;
    cv::Point2d pixel;
    cv::Point2d weight{1, 1};  // along the module's x and y: a straight edge says nothing along itself
};

/// Between the module's millimetres and the frame's pixels: a plane in perspective, seen through a lens that
/// distorts. A pixel's centre has whole coordinates.
class Mapping {
public:
    enum class Freedom { affine, perspective, lens };

    /// One millimetre a pixel.
    Mapping() = default;
    /// A photo seen squarely, with millimetres counted from its top-left corner.
    static Mapping of_scale(Millimetres camera_pixel);
    /// By least squares.
    static Mapping fit(std::span<const Sighting> sightings, cv::Size frame, Freedom freedom);
    /// Likewise, removing the sightings that disagree with most.
    static Mapping fit_robustly(std::vector<Sighting>& sightings, cv::Size frame, Freedom freedom);
    /// Through four points, clockwise from the box's top-left corner.
    static Mapping of_corners(const Box& box, const std::array<cv::Point2d, 4>& pixels, cv::Size frame);

    cv::Point2d to_pixel(Point point) const { return project(bare(point)); }
    Point to_millimetres(cv::Point2d pixel) const { return in_millimetres(unproject(pixel)); }
    /// What one camera pixel covers there.
    Millimetres camera_pixel(Point at) const { return Millimetres(mm_per_pixel(bare(at))); }

    // The same on bare millimetres, for the arithmetic inside vision.
    cv::Point2d project(cv::Point2d mm) const;
    cv::Point2d unproject(cv::Point2d pixel) const;
    double mm_per_pixel(cv::Point2d mm) const;
    /// Pixels for each millimetre: the columns are the module's x and y.
    cv::Matx22d slope(cv::Point2d mm) const;
    /// In pixels, along the directions that the sighting has weight in.
    double miss(const Sighting& sighting) const;
    /// The pixels that hold a box of the module.
    cv::Rect bounds(const Box& box) const;
    /// The mapping that sees at `mm` what this one sees at `mm + by`.
    Mapping shifted(cv::Point2d by) const;
    /// With `factor` times the pixels to a millimetre.
    Mapping magnified(double factor) const;

private:
    cv::Point2d on_plane(cv::Point2d mm) const { return (mm - origin_) / reach_; }
    cv::Point2d ideal_of(cv::Point2d plane) const;
    cv::Point2d lens_shift(cv::Point2d ideal) const;
    void improve(std::span<const Sighting> sightings, Freedom freedom);

    std::array<double, 8> plane_{1, 0, 0, 0, 1, 0, 0, 0};  // a homography's rows, without its last 1
    std::array<double, 4> lens_{};                         // radial r² and r⁴, and off-centre in x and y
    cv::Point2d origin_;                                   // millimetres at the plane's zero
    double reach_ = 1;                                     // millimetres to its unit
    cv::Point2d centre_;                                   // of the frame
    double radius_ = 1;                                    // pixels from there to a corner
};

}  // namespace panelcheck::vision
