#include "station/pictures/pictures.h"

#include "vision/annotate.h"
#include "vision/formats/formats.h"
#include "vision/inspect.h"
#include "vision/signal/parallel.h"

namespace panelcheck::station {
namespace {

// Every unit has an overview, so its size sets how fast the database grows.
constexpr int overview_width_px = 800;
constexpr int overview_quality = 70;
constexpr int crop_quality = 90;

db::StoredPicture encoded(const vision::ScaledPicture& picture, std::optional<std::size_t> finding) {
    const std::string bytes = vision::encode_jpeg(picture.image, finding ? crop_quality : overview_quality);
    return {finding,
            "image/jpeg",
            picture.image.cols,
            picture.image.rows,
            picture.pixel.value,
            db::Bytes(bytes.begin(), bytes.end())};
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
        const bool wiped = findings[place].kind == FindingKind::dust && result.dusty_inspection;
        pictures[1 + place] =
            encoded(vision::draw_crop(wiped ? *result.dusty_capture : *result.capture,
                                      wiped ? result.dusty_inspection->mapping : mapping, geometry, findings[place]),
                    place);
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

}  // namespace panelcheck::station
