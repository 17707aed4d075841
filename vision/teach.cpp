#include "vision/teach.h"

#include <fmt/format.h>

#include "vision/surface/surface.h"
#include "vision/teaching/ideal.h"
#include "vision/teaching/rig.h"
#include "vision/teaching/sensitivity.h"
#include "vision/teaching/window.h"

namespace panelcheck::vision {
namespace {

/// The teaching's cells reach as far past the recipe's outline as a glass's edge is looked for.
constexpr Millimetres spare_outline(0.6);
/// Modules that lie nearer to each other than a small speck's radius lie alike.
constexpr double least_move_mm = 0.1;
/// With its skirt: more than modules are usually moved by.
constexpr double wide_speck_mm = 0.8;
constexpr int most_speck_rounds = 3;

cv::Rect cells_over(const Box& box, double cell_mm) {
    return {cv::Point(bare(box).tl() / cell_mm), cv::Point(bare(box).br() / cell_mm)};
}

void require_one_type(const std::vector<cv::Mat1f>& lights, Light light, const Taught& taught) {
    // More than the largest chip takes.
    const double most_mm2 = std::max(4.0, 0.005 * taught.cells.area() * taught.cell_mm * taught.cell_mm);
    std::array<std::vector<std::string>, 2> kinds;
    for (std::size_t i = 0; i < lights.size(); ++i) {
        const bool unlike = i > 0 && unlike_area(lights[i], lights.front(), light, taught.cell_mm) > most_mm2;
        kinds.at(unlike ? 1 : 0).push_back(taught.modules[i]);
    }
    if (!kinds[1].empty()) {
        throw InputError(fmt::format(
            "the modules are of two types, or were lit differently: under the {}, these look unlike the rest: {}. "
            "Teach from sound modules of one type, on one rig",
            name_of(light), fmt::join(kinds.at(kinds[1].size() <= kinds[0].size() ? 1 : 0), ", ")));
    }
}

}  // namespace

Teacher::Teacher(const Recipe& recipe, const Calibration* calibration)
    : recipe_(recipe),
      calibration_(calibration),
      taught_{.recipe = recipe.name,
              .outline = outline_text(recipe.geometry),
              .flat_field = calibration != nullptr && !calibration->flat.empty()} {}

Teacher::~Teacher() = default;

std::size_t Teacher::count() const {
    return modules_.size();
}

void Teacher::add(const std::string& name, const Capture& capture) try {
    const Geometry& geometry = recipe_.geometry;
    if (count() == most_to_teach) {
        throw InputError(fmt::format("teaching takes {} modules at most", most_to_teach));
    }
    if (std::ranges::count(taught_.modules, name) > 0) {
        throw InputError("it is given twice, and its blemishes would be learnt. Give each module once");
    }
    SoundModule module = locate_sound_module(capture, geometry, calibration_);
    module.name = name;
    const cv::Size frame = module.under(Light::bright_field).size();
    if (modules_.empty()) {
        taught_.frame = frame;
        taught_.rotation_deg = capture.rotation_deg;
        taught_.cell_mm = bin_px * module.display.mm_per_pixel(middle_of(geometry.glass_outline()));
        taught_.cells = cells_over(geometry.glass_outline().grown(spare_outline), taught_.cell_mm);
    }
    require_same_rig(taught_, frame, capture, calibration_);
    require_same_scale(taught_, module.display, geometry);
    taught_.modules.push_back(name);
    for (cv::Point2d& corner : taught_.seats.emplace_back(corners_of(geometry.glass_outline()))) {
        corner = module.glass.mapping.project(corner);
    }
    modules_.push_back(std::move(module));
} catch (const std::runtime_error& failure) {
    throw InputError(fmt::format("{}: cannot be taught from: {}", name, failure.what()));
}

void Teacher::require_apart() const {
    for (const auto& seat : taught_.seats) {
        const auto lies_alike = [&](const std::array<cv::Point2d, 4>& other) {
            return std::ranges::equal(seat, other, [&](cv::Point2d a, cv::Point2d b) {
                return cv::norm(a - b) * taught_.cell_mm / bin_px < least_move_mm;
            });
        };
        if (const auto alike = std::ranges::count_if(taught_.seats, lies_alike); 2 * alike > std::ssize(modules_)) {
            throw InputError(fmt::format(
                "{} of the {} modules lay within {} mm of one place, so what is on them cannot be told from what is "
                "before the camera. Shift each by a few tenths of a millimetre: push it to another side or corner of "
                "the nest",
                alike, count(), least_move_mm));
        }
    }
}

Taught Teacher::learn() {
    if (count() < fewest_to_teach) {
        throw InputError(
            fmt::format("too few modules: with {}, what wanders cannot be told from a blemish. Give at "
                        "least {} sound ones, and better {}",
                        count(), fewest_to_teach, usual_to_teach));
    }
    require_apart();
    const Geometry& geometry = recipe_.geometry;
    const auto see_past = [&](std::span<const Speck> specks) {
        for (SoundModule& module : modules_) {
            module.lights.see_past(specks);
        }
    };
    taught_.specks.clear();
    see_past({});
    // A speck that is wider than the modules' moves shades some places on them all, and shows only in part at first.
    for (int round = 0; round < most_speck_rounds; ++round) {
        const std::vector<Speck> more =
            find_specks(modules_, lights_of(modules_, Light::bright_field, geometry, taught_), geometry, taught_);
        taught_.specks =
            specks_of(cv::Mat1f(window_of(taught_.specks, taught_.frame).mul(window_of(more, taught_.frame))));
        see_past(taught_.specks);
        if (std::ranges::none_of(more,
                                 [&](const Speck& it) { return it.bins.width * taught_.cell_mm > wide_speck_mm; })) {
            break;
        }
    }
    for (const Light light : {Light::bright_field, Light::dark_field}) {
        const std::vector<cv::Mat1f> lights = lights_of(modules_, light, geometry, taught_);
        require_one_type(lights, light, taught_);
        (light == Light::bright_field ? taught_.bright : taught_.dark) =
            learn_ideal(modules_, lights, light, geometry, taught_);
    }
    taught_.blind = find_blind_places(taught_, recipe_);
    return taught_;
}

std::vector<LeftOut> Teacher::left_out(const Taught& taught) const {
    std::vector<LeftOut> blemishes;
    for (const SoundModule& module : modules_) {
        for (const Finding& finding : inspect_surface(module.lights, module.glass, module.display,
                                                      BlurField(module.blur_px), recipe_.geometry, false, &taught)
                                          .findings) {
            blemishes.push_back({module.name, finding});
        }
    }
    return blemishes;
}

}  // namespace panelcheck::vision
