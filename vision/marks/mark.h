#pragma once

#include <vector>

#include "recipes/criteria/finding.h"
#include "vision/mapping.h"
#include "vision/signal/bar_profile.h"

namespace panelcheck::vision {

using Path = std::vector<cv::Point2f>;

/// A blemish as the camera saw it, in its pixels, with the blur taken out of its sizes.
struct Mark {
    enum class Shape { spot, ring, line };

    Shape shape = Shape::spot;
    cv::Point2f centre;
    Path path;     // a line's course, or the ends of another shape's long axis
    Path outline;  // of a spot or ring; convex
    Measured<double> length;
    Measured<double> width;
    double rim = 0;       // a ring's thickness
    double contrast = 0;  // as seen, blur included
    bool bright = false;  // than its surroundings
    /// Of its pixels' own edge, whatever shape it is taken for. 1 is as steep as the lens makes a step.
    double steepness = 0;
    std::vector<Path> branches;  // short pieces that leave a line's side

    /// Sets a line's length and centre by its path.
    void follow_path();
    void move_by(cv::Point2f offset);
    /// From its edge, negative inside. A ring's clear centre is outside.
    double distance_to(cv::Point2f pixel) const;
    /// Whether the other is a ring, and this the same blemish seen as a whole or in another light.
    bool fills(const Mark& other) const;
    /// The pixels within `margin` of it.
    cv::Rect bounds(double margin) const;
    /// Sets those pixels of a mask whose first is at `origin`.
    void paint(cv::Mat1b& mask, cv::Point origin, double margin, int value) const;
};

/// How a part of a frame departs from what a flawless module would show.
struct ContrastPatch {
    cv::Point origin;
    cv::Mat1f contrast;  // a blemish is positive
    cv::Mat1f weight;    // how much each pixel can tell; empty where all tell alike
    cv::Mat1b allowed;   // where a mark may lie; empty for anywhere
    cv::Mat1b seeds;     // where one must have a part; empty for anywhere
    Blur blur;
    bool bright = false;   // whether a positive contrast is more light
    float noise = 0;       // of the smoothed contrast
    float least = 0;       // the smoothed contrast that a mark must reach
    double unseen_px = 0;  // the width of the strips that tell nothing, such as the gaps between dots
};

/// Lightly, by a variance of smoothing_variance; where there are weights, over the pixels that tell little.
cv::Mat1f smoothed(const cv::Mat1f& contrast, const cv::Mat1f& weight = {});
constexpr double smoothing_variance = 0.5;

/// Makes a patch, and its smoothed contrast, show marks of the other sign.
void turn_over(ContrastPatch& patch, cv::Mat1f& smooth);

double length_of(const Path& path);
cv::Point2f point_along(const Path& path, double distance);

/// The kinds that the shapes go by.
struct MarkKinds {
    FindingKind spot, ring, line;
};
constexpr MarkKinds surface_kinds{FindingKind::surface_spot, FindingKind::bubble, FindingKind::scratch};

/// In millimetres, with its zone where there is a geometry.
Finding finding_of(const Mark& mark, MarkKinds kinds, const Mapping& mapping, const Geometry* geometry);

}  // namespace panelcheck::vision
