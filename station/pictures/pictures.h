#pragma once

#include "db/attempt_records.h"
#include "station/sequence/test_result.h"

namespace panelcheck::station {

/// An overview and a crop of each finding; none when the frames were not measured.
std::vector<db::StoredPicture> small_pictures(const TestResult& result, const Geometry& geometry);

/// Where the camera saw each finding that has a position.
std::vector<std::optional<db::CameraPosition>> camera_positions(const TestResult& result);

}  // namespace panelcheck::station
