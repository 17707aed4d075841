#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include <opencv2/core.hpp>

#include "recipes/geometry.h"
#include "recipes/patterns.h"
#include "vision/encoding.h"

namespace panelcheck::vision {

constexpr const char* manifest_name = "capture.toml";

/// A named pattern, any other picture that was sent, or the light that shone on the dark display.
using Subject = std::variant<Pattern, Picture, Light>;

struct Frame {
    cv::Mat image;  // 8 or 16 bits; grey, or colour in OpenCV's order (blue, green, red)
    Subject shows;
    std::string name;  // for messages and for its file; frame_name() makes one up when this is empty
};

/// What holds for every frame of a capture.
struct CaptureSetup {
    std::string serial;
    std::optional<Millimetres> camera_pixel;  // within 2 %; the pixel grid gives the true scale
    std::optional<int> bits;                  // in use, low-aligned; nothing: all that the image has
    Encoding encoding = Encoding::linear;
    int rotation_deg = 0;                               // 0, 90, 180 or 270: how far clockwise the module lies
    std::optional<std::array<cv::Point2d, 4>> corners;  // a hint: the corner pixels, clockwise from top-left
    std::string taught;  // the version of the teaching that the station judged it with, if it had one
};

/// Frames of one module from one camera position.
struct Capture : CaptureSetup {
    std::vector<Frame> frames;
    std::vector<std::filesystem::path> files;  // the images that it was read from, if it was
};

/// The frame's own name, or that of what it shows: "all_on", "bright_field", "picture".
std::string frame_name(const Frame& frame);

/// What the display was told to show; nothing for the frame of a light.
std::optional<Picture> picture_of(const Frame& frame, const Geometry& geometry);

/// Reads FOLDER/capture.toml and its frames. Throws InputError, naming the file and the cause.
Capture read_capture(const std::filesystem::path& folder, const Geometry& geometry);

struct NamedImage {
    std::string name;
    cv::Mat image;
};

/// Names the PNG files of a capture as its frames come, and lists them.
class CaptureListing {
public:
    /// The geometry sizes the bitmaps of those patterns that the format has no name for.
    explicit CaptureListing(const Geometry& geometry) : geometry_(geometry) {}

    /// The frame's file, and its bitmap's if it needs one.
    std::vector<NamedImage> add(const Frame& frame);
    void clear() {
        stems_.clear();
        entries_.clear();
    }
    /// The text of capture.toml.
    std::string manifest(const CaptureSetup& setup) const;

private:
    const Geometry& geometry_;
    std::set<std::string> stems_;
    std::string entries_;
};

/// Creates the folder and writes PNG frames, then capture.toml.
void write_capture(const std::filesystem::path& folder, const Capture& capture, const Geometry& geometry);

}  // namespace panelcheck::vision
