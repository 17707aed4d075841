#pragma once

#include "vision/capture.h"

// The image files of a capture. Each function throws InputError, naming the file and the cause.
namespace panelcheck::vision {

/// The picture that was sent. What is transparent in the file is dark.
Picture read_bitmap(const std::filesystem::path& file, const Geometry& geometry);

/// Gives each frame of the capture the image of its file, as stored. Unless the manifest states the encoding, the
/// capture takes the one that the files are tagged with.
void read_frames(Capture& capture, const std::vector<std::filesystem::path>& files, bool encoding_stated);

}  // namespace panelcheck::vision
