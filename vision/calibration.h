#pragma once

#include <filesystem>
#include <vector>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// What a bench knows of its camera. Each part may be empty; the capture itself then has to show it.
struct Calibration {
    cv::Size frame_size;
    cv::Mat dark;  // the mean frame without light, in the camera's own depth
    cv::Mat flat;  // floats, a cell to many camera pixels: the response, 1 at its highest
};

/// From frames without light and frames of an even target; either list may be empty. `bits` are those in use.
/// Throws StationError when the dark frames are not dark, or the even ones are too dark, clipped or uneven.
Calibration build_calibration(const std::vector<cv::Mat>& dark_frames, const std::vector<cv::Mat>& flat_frames,
                              int bits);

/// A folder with camera.toml, dark.png and flat.png. Reading throws InputError, naming the file and the cause.
Calibration read_calibration(const std::filesystem::path& folder);
void write_calibration(const std::filesystem::path& folder, const Calibration& calibration);

}  // namespace panelcheck::vision
