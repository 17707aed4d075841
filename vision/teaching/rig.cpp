#include "vision/teaching/rig.h"

#include <fmt/core.h>

#include "vision/signal/kernels.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

/// A module's height in the nest changes the scale by up to 2 % either way.
constexpr double most_scale_change = 0.04;

[[noreturn]] void refuse_rig(const std::string& now, const std::string& then) {
    throw InputError(fmt::format(
        "these frames {}, and those that were taught from {}. Teach with the camera that inspects, set up alike", now,
        then));
}

}  // namespace

void require_same_rig(const Taught& taught, cv::Size frame, const CaptureSetup& setup, const Calibration* calibration) {
    if (frame != taught.frame) {
        refuse_rig(fmt::format("have {} x {} pixels", frame.width, frame.height),
                   fmt::format("{} x {}", taught.frame.width, taught.frame.height));
    }
    if (setup.rotation_deg != taught.rotation_deg) {
        refuse_rig(fmt::format("are turned by {}°", setup.rotation_deg), fmt::format("by {}°", taught.rotation_deg));
    }
    if (const bool flat = calibration != nullptr && !calibration->flat.empty(); flat != taught.flat_field) {
        refuse_rig(flat ? "have a flat field" : "have no flat field", flat ? "had none" : "had one");
    }
}

void require_same_scale(const Taught& taught, const Mapping& mapping, const Geometry& geometry) {
    const double now = mapping.mm_per_pixel(middle_of(geometry.glass_outline()));
    if (const double then = taught.cell_mm / bin_px; std::abs(now / then - 1) > most_scale_change) {
        refuse_rig(fmt::format("have {:.4f} mm a pixel", now), fmt::format("{:.4f}", then));
    }
}

}  // namespace panelcheck::vision
