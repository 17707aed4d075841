#pragma once

#include <vector>

#include "vision/mapping.h"
#include "vision/signal/lit_frame.h"

namespace panelcheck::vision {

/// From the display's columns and rows, whole at the dots' centres, to the frame's pixels.
using Pose = cv::Matx33d;

inline cv::Point2d seen_at(const Pose& pose, cv::Point2d cell) {
    const cv::Vec3d place = pose * cv::Vec3d(cell.x, cell.y, 1);
    return {place[0] / place[2], place[1] / place[2]};
}

struct Match {
    Pose pose;
    double likeness = 0;  // the correlation of the frame's detail with the picture's: 1 at best
    double overall = 0;   // that of their light, which tells the whole from a part that a missing line cuts off

    double merit() const { return likeness + overall; }
};

/// Less is reached by a frame of any other picture.
constexpr double some_likeness = 0.4;

/// Moves the display's corners until a frame looks most like the picture that was sent. It needs no gaps between dots.
class PictureMatcher {
public:
    /// Both must outlive it, and the picture must have a lit pixel.
    PictureMatcher(const LitFrame& frame, const Geometry& geometry);

    /// Of many guesses, each good to a tenth of the picture's size or wrong, the few that end best, best first.
    std::vector<Match> best_of(const std::vector<Pose>& guesses) const;
    /// From a guess that is good to a few dots.
    Match near(const Mapping& guess) const;
    Mapping mapping_of(const Pose& pose) const;
    /// How many columns and rows each dot lies from where the mapping puts it, since a phone's lens bends lines.
    cv::Mat2f drift_from(const Mapping& mapping) const;

    /// The frame as it is matched, at no more than that many pixels a side, and the camera pixels to one of those.
    std::pair<cv::Mat1f, double> overview(int longest_side) const;

private:
    /// The lit part of the picture and a dark margin, sampled evenly.
    struct Sheet {
        double step = 0;  // in cells
        cv::Point2d first;
        cv::Mat1f told;
        cv::Mat1f detail;
        cv::Mat1f weight;  // of the frame's detail
    };

    bool plausible(const Pose& pose) const;
    Pose pose_of(const Mapping& mapping) const;
    /// `drift` moves each sample, in samples.
    cv::Mat1f seen(const Sheet& sheet, const Pose& pose, const cv::Mat2f& drift = {}) const;
    Match fitted(const Sheet& sheet, Pose pose) const;
    double distance(const Pose& a, const Pose& b) const;

    const Geometry& geometry_;
    cv::Size frame_;
    cv::Rect lit_;
    std::vector<cv::Mat1f> pyramid_;  // the root of the light, so that a lamp does not outweigh the display
    std::vector<Sheet> sheets_;       // coarsest first
};

}  // namespace panelcheck::vision
