#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "vision/marks/mark.h"

namespace panelcheck::vision {

/// Length over width, from which a mark is a line.
constexpr double line_aspect = 3;

/// Lines side by side are told apart where the trough between them falls below one of these shares of their peak.
constexpr std::array rib_levels{0.4F, 0.55F, 0.7F};

/// Connected pixels of a patch that stand out together. Places are the patch's own, from its top-left pixel.
struct Blob {
    const ContrastPatch& patch;
    const cv::Mat1f& smooth;
    const cv::Mat1i& labels;
    int label = 0;
    std::vector<cv::Point> pixels;
    cv::Point top;
    float peak = 0;

    bool holds(cv::Point pixel) const {
        return pixel.x >= 0 && pixel.y >= 0 && pixel.x < labels.cols && pixel.y < labels.rows && labels(pixel) == label;
    }
    /// The blur of `smooth`.
    double sigma() const { return std::sqrt(patch.blur.sigma * patch.blur.sigma + smoothing_variance); }
};

/// Sized by its outline at half its contrast.
Mark measure_spot(const Blob& blob);

/// Nothing unless the blob runs around a clear centre, and has no ends.
std::optional<Mark> measure_ring(const Blob& blob);

/// Along the blob's longest course. Nothing when that is too short to have a width.
std::optional<Mark> measure_line(const Blob& blob);

/// Of the blurred bar that best fits the patch's contrast, within `reach` of a course.
Measured<double> width_across(const Path& course, const ContrastPatch& patch, double reach, double contrast);

/// Evenly spaced points between two distances along a path, beyond whose ends it goes straight on.
Path resampled(const Path& path, double from, double to, double spacing);

/// The way that a path points at one of its points.
cv::Point2f heading_at(const Path& path, std::size_t i);

}  // namespace panelcheck::vision
