#include "station/pictures/pictures.h"

#include <ctime>

#include <opencv2/imgcodecs.hpp>

#include "station/pictures/retention.h"
#include "vision/annotate.h"
#include "vision/inspect.h"
#include "vision/signal/parallel.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

// Every unit has an overview, so its size sets how fast the database grows.
constexpr int overview_width_px = 800;
constexpr int overview_quality = 70;
constexpr int crop_quality = 90;

db::StoredPicture encoded(const vision::ScaledPicture& picture, std::optional<std::size_t> finding) {
    db::StoredPicture stored{finding, "image/jpeg", picture.image.cols, picture.image.rows, picture.pixel.value};
    if (!cv::imencode(".jpg", picture.image, stored.bytes,
                      {cv::IMWRITE_JPEG_QUALITY, finding ? crop_quality : overview_quality})) {
        throw StationError("a picture could not be encoded as JPEG");
    }
    return stored;
}

}  // namespace

std::vector<db::StoredPicture> small_pictures(const TestResult& result, const Geometry& geometry) {
    if (!result.capture || !result.inspection) {
        return {};
    }
    const vision::Mapping& mapping = result.inspection->mapping;
    const std::vector<Finding>& findings = result.judgement.findings;
    std::vector<db::StoredPicture> pictures(1 + findings.size());
    pictures[0] =
        encoded(vision::draw_overview(*result.capture, mapping, geometry, findings, overview_width_px), std::nullopt);
    vision::in_parallel(findings.size(), [&](std::size_t place) {
        pictures[1 + place] = encoded(vision::draw_crop(*result.capture, mapping, geometry, findings[place]), place);
    });
    return pictures;
}

std::vector<std::optional<db::CameraPosition>> camera_positions(const TestResult& result) {
    std::vector<std::optional<db::CameraPosition>> positions;
    for (const Finding& finding : result.judgement.findings) {
        positions.emplace_back();
        if (result.inspection && finding.position) {
            const cv::Point2d pixel = result.inspection->mapping.to_pixel(*finding.position);
            positions.back() = db::CameraPosition{pixel.x, pixel.y};
        }
    }
    return positions;
}

std::vector<db::CaptureFile> keep_frames(const db::Database& database, db::Id attempt, const TestResult& result,
                                         const Geometry& geometry) {
    if (!result.capture || !retention_of(database).keeps(result.judgement.verdict)) {
        return {};
    }
    const std::filesystem::path folder = db::capture_folder(database, attempt);
    if (std::filesystem::exists(folder)) {
        // The frames of an attempt that was lost when the database was restored from a backup.
        std::filesystem::rename(folder, folder.string() + ".before-" + std::to_string(std::time(nullptr)));
    }
    try {
        std::filesystem::create_directories(folder);
        vision::write_capture(folder, *result.capture, geometry);
        return db::survey_capture(database, attempt);
    } catch (...) {
        // On a full disk, the room that this frees lets the error be recorded.
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
        throw;
    }
}

}  // namespace panelcheck::station
