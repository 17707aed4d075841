#include "vision/teaching/sound_module.h"

#include <fmt/core.h>

#include "vision/frame_checks.h"
#include "vision/locate/guards.h"
#include "vision/surface/variation.h"
#include "vision/unusable_capture.h"

namespace panelcheck::vision {
namespace {

const Frame& frame_for_teaching(const Capture& capture, const Subject& subject) {
    const auto found = std::ranges::find(capture.frames, subject, &Frame::shows);
    if (found == capture.frames.end()) {
        throw InputError(fmt::format("it has no {} frame, and teaching needs all_on, bright_field and dark_field",
                                     frame_name({{}, subject})));
    }
    if (found->image.size() != capture.frames.front().image.size()) {
        throw InputError(frame_name(*found) + ": its size is not that of the frames before it");
    }
    return *found;
}

}  // namespace

const Exposure& SoundModule::under(Light light) const {
    return *lights.present().at(light == Light::bright_field ? 0 : 1).exposure;
}

SoundModule locate_sound_module(const Capture& capture, const Geometry& geometry, const Calibration* calibration) {
    using Cause = UnusableCapture::Cause;
    const auto exposure_of = [&](const Subject& subject) {
        const Frame& frame = frame_for_teaching(capture, subject);
        require_usable(frame, geometry, calibration);
        return Exposure(frame.image, capture, calibration);
    };
    const LitFrame all_on{draw_pattern(Pattern::all_on, geometry.cols, geometry.rows), exposure_of(Pattern::all_on)};
    SoundModule module{.lights = {exposure_of(Light::bright_field), exposure_of(Light::dark_field)}};
    const std::optional<Placement> placement = place_by_all_on(all_on, all_on.exposure.binned(), capture, geometry);
    if (!placement) {
        throw UnusableCapture(Cause::empty_nest, "its display is not lit whole, or its pixels cannot be made out");
    }
    const std::optional<Glass> glass = trace_glass(module.lights, *placement, geometry);
    if (!glass) {
        throw UnusableCapture(Cause::wrong_module,
                              "the glass's edges are not seen where the recipe puts them; check the lights, the "
                              "recipe's glass_mm and margins, and that the pads lie at the bottom");
    }
    require_in_frame(glass->outline, "glass", glass->mapping, all_on.exposure.size());
    for (const auto& [exposure, light] : module.lights.present()) {
        if (const std::optional<std::string> fault = fault_of_light(*exposure, *glass, geometry)) {
            throw UnusableCapture(Cause::wrong_light, fmt::format("its {} frame: {}", name_of(light), *fault));
        }
        require_own_light(*exposure, light, *glass);
    }
    module.display = placement->mapping;
    module.glass = *glass;
    module.blur_px = placement->blur_px.value_or(1);
    return module;
}

cv::Mat1f on_taught_cells(const cv::Mat1f& own, const GlassGrid& grid) {
    const cv::Rect place = grid.among_taught;
    cv::Mat1f all;
    cv::copyMakeBorder(own, all, place.y, grid.taught->cells.height - place.br().y, place.x,
                       grid.taught->cells.width - place.br().x, cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
    return all;
}

std::vector<cv::Mat1f> lights_of(const std::vector<SoundModule>& modules, Light light, const Geometry& geometry,
                                 const Taught& taught) {
    std::vector<cv::Mat1f> lights;
    for (const SoundModule& module : modules) {
        const GlassGrid grid = module.grid(geometry, taught);
        cv::Mat1f& own = lights.emplace_back(on_taught_cells(grid.sample(module.under(light).binned()), grid));
        own *= 1 / gain_over(own, lights.front());
    }
    return lights;
}

}  // namespace panelcheck::vision
