#include "reports/trends/suspicions.h"

#include <numbers>

#include <fmt/core.h>

#include "reports/document/wording.h"

namespace panelcheck::reports {
namespace {

/// Dirt stays put in the frame, but its measured centre wanders with what lies behind it.
constexpr double same_spot_px = 6;
constexpr double same_line = 0.5;

double spot_places(const Geometry& geometry) {
    const Box seen = geometry.viewing_area();
    const double radius_mm = same_spot_px * geometry.camera_pixel.value;
    return seen.width().value * seen.height().value / (std::numbers::pi * radius_mm * radius_mm);
}

}  // namespace

std::string describe(const Suspicion& suspicion) {
    const std::string units = fmt::format(
        "{} of {} on bench {}{}", counted(std::ssize(suspicion.serials), "unit"), suspicion.part, suspicion.bench,
        suspicion.longest_run > 1 ? fmt::format(", {} in a row", suspicion.longest_run) : "");
    if (suspicion.kind == Suspicion::Kind::camera_position) {
        return fmt::format("A blemish lay at camera pixel ({:.0f}, {:.0f}) on {}: likely dirt on the lens.",
                           suspicion.x, suspicion.y, units);
    }
    return fmt::format("{} {:.0f} was faulty on {}: likely a fault of the fixture.", label_of(name_of(suspicion.kind)),
                       suspicion.x, units);
}

RepeatWatch::RepeatWatch(std::string bench, std::string part, const Geometry& geometry)
    : bench_(std::move(bench)), part_(std::move(part)), geometry_(geometry) {}

void RepeatWatch::add(const std::string& serial, const std::vector<db::FindingPlace>& places) {
    const std::int64_t unit = unit_count_++;
    for (const db::FindingPlace& place : places) {
        serials_[unit] = serial;
        if (place.row && !place.col) {
            sightings_[Suspicion::Kind::row].push_back({unit, static_cast<double>(*place.row)});
        } else if (place.col && !place.row) {
            sightings_[Suspicion::Kind::column].push_back({unit, static_cast<double>(*place.col)});
        } else if (place.camera && !place.col) {
            sightings_[Suspicion::Kind::camera_position].push_back({unit, place.camera->x_px, place.camera->y_px});
        }
    }
}

std::vector<Suspicion> RepeatWatch::suspicions() const {
    std::vector<Suspicion> found;
    for (const auto& [kind, sightings] : sightings_) {
        const int lines = kind == Suspicion::Kind::row ? geometry_.rows : geometry_.cols;
        for (const Repeat& repeat : kind == Suspicion::Kind::camera_position
                                        ? repeats_among(sightings, same_spot_px, spot_places(geometry_))
                                        : repeats_among(sightings, same_line, lines)) {
            found.push_back({kind, bench_, part_, repeat.x, repeat.y, {}, repeat.longest_run});
            for (const std::int64_t unit : repeat.units) {
                found.back().serials.push_back(serials_.at(unit));
            }
        }
    }
    return found;
}

}  // namespace panelcheck::reports
