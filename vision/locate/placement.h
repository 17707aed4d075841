#pragma once

#include <optional>
#include <vector>

#include "vision/mapping.h"
#include "vision/signal/lit_frame.h"

namespace panelcheck::vision {

/// Where the display lies in the frames.
struct Placement {
    Mapping mapping;
    std::vector<Sighting> grid;  // empty unless the gaps between the dots were seen
    std::optional<double> blur_px;
    cv::Mat2f drift;  // of each dot from where the mapping puts it, in columns and rows; empty for none
};

/// Only where the all-on frame alone settles it, with all four sides lit. Throws UnusableCapture.
std::optional<Placement> place_by_all_on(const LitFrame& all_on, const cv::Mat1f& bins, const CaptureSetup& setup,
                                         const Geometry& geometry);

/// Nothing when no frame shows a lit display. `by_glass` settles which lines are missing when those at a side are
/// dark. Throws UnusableCapture. `all_on_bins` spares binning the first all-on frame again.
std::optional<Placement> place_display(std::vector<const LitFrame*> frames, const cv::Mat1f& all_on_bins,
                                       const std::optional<Mapping>& by_glass, const CaptureSetup& setup,
                                       const Geometry& geometry);

/// From the capture's corner hints, where it has them.
std::optional<Mapping> hinted_mapping(const CaptureSetup& setup, const Geometry& geometry, cv::Size frame);

/// Camera pixels from one dot to the next, along the tighter axis.
double pitch_in_pixels(const Mapping& mapping, const Geometry& geometry);

}  // namespace panelcheck::vision
