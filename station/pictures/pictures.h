#pragma once

#include "db/attempt_records.h"
#include "db/captures.h"
#include "station/sequence/test_result.h"

namespace panelcheck::station {

/// An overview and a crop of each finding; none when the frames were not measured.
std::vector<db::StoredPicture> small_pictures(const TestResult& result, const Geometry& geometry);

/// Where the camera saw each finding that has a position.
std::vector<std::optional<db::CameraPosition>> camera_positions(const TestResult& result);

/// Writes the full frames, as a capture that `inspect` reads, if the retention setting wants them for this verdict.
/// Returns the files, to be recorded with the result.
std::vector<db::CaptureFile> keep_frames(const db::Database& database, db::Id attempt, const TestResult& result,
                                         const Geometry& geometry);

}  // namespace panelcheck::station
