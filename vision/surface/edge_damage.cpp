#include "vision/surface/edge_damage.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr int chip_margin_cells = 3;
/// A line that a coarse camera loses farther from the edge than this may well end there.
constexpr double surely_at_edge_mm = 0.3;

cv::Mat1b chipped_cells(const std::vector<Chip>& chips, const GlassGrid& grid) {
    if (chips.empty()) {
        return {};
    }
    cv::Mat1b chipped(grid.size, 0);
    for (const Chip& chip : chips) {
        for (const Path& outline : chip.outlines) {
            std::vector<cv::Point> corners;
            for (const cv::Point2f mm : outline) {
                corners.emplace_back(grid.cell_at(mm));
            }
            cv::fillPoly(chipped, corners, 1);
            cv::polylines(chipped, corners, true, 1, 2 * chip_margin_cells);
        }
    }
    return chipped;
}

Finding finding_of(const Chip& chip, const Glass& glass, const Mapping& display, const Geometry& geometry) {
    Finding finding;
    finding.kind = chip.at_corner ? FindingKind::corner_chip : FindingKind::edge_chip;
    finding.position = display.to_millimetres(glass.mapping.project(chip.position));
    finding.length = chip.length;
    finding.width = chip.width;
    Zone zone = Zone::c;
    for (const Path& outline : chip.outlines) {
        for (const cv::Point2f mm : outline) {
            zone = std::min(zone, geometry.zone_of(in_millimetres(mm)));
        }
    }
    finding.zone = zone;
    return finding;
}

bool is_inspected(const Chip& chip, const Geometry& geometry) {
    return std::ranges::any_of(chip.outlines, [&](const Path& outline) {
        return std::ranges::any_of(outline, [&](cv::Point2f mm) { return geometry.is_inspected(in_millimetres(mm)); });
    });
}

Side side_nearest(cv::Point2d mm, const Box& outline) {
    const std::array<Side, 4> sides = sides_of(outline);
    const auto depth = [&](const Side& side) { return std::abs((mm - side.start).dot(side.inward())); };
    return *std::min_element(sides.begin(), sides.end(),
                             [&](const Side& a, const Side& b) { return depth(a) < depth(b); });
}

/// The nest beside one side of the glass, in one light.
struct Outside {
    const Exposure& exposure;
    const GlassGrid& grid;
    Side side;
    Blur blur;

    /// The contrast of whatever leads away from the glass about there, moving `slant` along the side as it goes out.
    float contrast(double distance, double slant) const {
        const double clear_of_glass = (3 * blur.sigma + 3) * grid.pixel_mm + 0.05;
        const int reach = cvCeil(0.15 / grid.pixel_mm + 2 * blur.sigma);
        std::vector<float> across;
        for (int step = -reach; step <= reach; ++step) {
            std::array<float, 7> outward{};
            for (std::size_t i = 0; i < outward.size(); ++i) {
                const double out = clear_of_glass + 0.07 * static_cast<double>(i);
                outward[i] = exposure.at(
                    grid.glass.mapping.project(side.at(distance + step * grid.pixel_mm + slant * out, -out)));
            }
            across.push_back(median(outward));
        }
        return quantile(across, 1) - quantile(across, 0);
    }
};

}  // namespace

EdgeDamage::EdgeDamage(const std::vector<LightFrame>& lights, const GlassGrid& grid, Blur blur)
    : lights_(lights), grid_(grid), blur_(blur) {
    std::vector<Chip> found;
    for (const auto& [exposure, light] : lights) {
        edge_seen_ = add_chips(*exposure, light, grid, blur, found) && edge_seen_;
    }
    not_glass_ = chipped_cells(found, grid);
    for (Chip& chip : found) {
        if (lies_over_edge(chip) || !is_inspected(chip, grid.geometry)) {
            hidden_.push_back(chip.position);
        } else {
            chips_.push_back(std::move(chip));
        }
    }
    chipped_ = hidden_.empty() ? not_glass_ : chipped_cells(chips_, grid);
}

bool EdgeDamage::lies_over_edge(const Chip& chip) const {
    const auto goes_on = [&](cv::Point2d end) {
        return (chip.at_corner && cv::norm(end - chip.position) < grid_.pixel_mm) || goes_on_outside(end, std::nullopt);
    };
    return std::all_of(chip.outlines.begin(), chip.outlines.end(),
                       [&](const Path& outline) { return goes_on(outline.front()) && goes_on(outline.back()); });
}

/// Without a heading, square to the edge.
bool EdgeDamage::goes_on_outside(cv::Point2d mm, std::optional<cv::Point2d> heading) const {
    constexpr float least_contrast = 0.03F;
    constexpr double most_slant = 2;
    const Side side = side_nearest(mm, grid_.glass.outline);
    const double slant = heading ? heading->dot(side.along) / std::max(-heading->dot(side.inward()), 1e-6) : 0;
    return std::any_of(lights_.begin(), lights_.end(), [&](const LightFrame& frame) {
        const Outside outside{*frame.exposure, grid_, side, blur_};
        const float here =
            outside.contrast((mm - side.start).dot(side.along), std::clamp(slant, -most_slant, most_slant));
        if (here < least_contrast) {
            return false;
        }
        std::array<float, 9> elsewhere{};  // the nest's own grain
        for (std::size_t i = 0; i < elsewhere.size(); ++i) {
            elsewhere[i] = outside.contrast(side.length * (static_cast<double>(i) + 0.5) / elsewhere.size(), 0);
        }
        return here > least_contrast + 2.5F * quantile(elsewhere, 0.25);
    });
}

bool EdgeDamage::take_as_crack(Mark& line, bool coarse) {
    const Glass& glass = grid_.glass;
    const double unseen_mm = grid_.inset_mm + 2.5 * grid_.step.x + line.width.value * grid_.pixel_mm;
    const double reach_mm = coarse ? std::min(unseen_mm, surely_at_edge_mm) : unseen_mm;
    const auto keeps_beside_edge = [&](cv::Point2f pixel) {
        const double depth = glass.depth_of(pixel);
        return depth > grid_.inset_mm + grid_.step.x && depth < 1.5 * unseen_mm && !beside_chip(pixel);
    };
    if (line.branches.empty() && std::ranges::all_of(line.path, keeps_beside_edge)) {
        return false;
    }
    bool crack = false;
    bool ends_at_edge = false;
    for (int end = 0; end < 2; ++end) {
        std::reverse(line.path.begin(), line.path.end());
        const cv::Point2f tip = line.path.back();
        if (const double depth = glass.depth_of(tip); depth < reach_mm) {
            ends_at_edge = true;
            const cv::Point2f back = point_along(line.path, length_of(line.path) - 12);
            const double approach = std::max(glass.depth_of(back) - depth, 3 * grid_.pixel_mm);
            line.path.push_back(tip + (tip - back) * (depth / approach));
            const cv::Point2d mouth = glass.mapping.unproject(line.path.back());
            if (goes_on_outside(mouth, mouth - glass.mapping.unproject(back))) {
                hidden_.push_back(mouth);
            } else {
                crack = true;
            }
        }
    }
    line.follow_path();
    // The longest way through a crack that forks may run from one tip to another, past its mouth.
    const auto has_mouth = [&](const Path& path) {
        return std::any_of(path.begin(), path.end(), [&](cv::Point2f pixel) {
            return beside_chip(pixel) || (!ends_at_edge && glass.depth_of(pixel) < reach_mm);
        });
    };
    return crack || has_mouth(line.path) || std::any_of(line.branches.begin(), line.branches.end(), has_mouth);
}

bool EdgeDamage::beside_chip(cv::Point2f pixel) const {
    if (chipped_.empty()) {
        return false;
    }
    const cv::Rect around = grown({cv::Point(grid_.to_cell(pixel)), cv::Size(1, 1)}, 3) & cv::Rect({}, chipped_.size());
    return !around.empty() && cv::countNonZero(chipped_(around)) > 0;
}

void EdgeDamage::conclude(const Mapping& display, std::vector<Finding>& findings, std::vector<Gap>& gaps) const {
    for (const Chip& chip : chips_) {
        findings.push_back(finding_of(chip, grid_.glass, display, grid_.geometry));
    }
    if (!edge_seen_) {
        gaps.push_back(
            {"chips", "the bright field is too uneven along the glass's edge; check the light and the nest"});
    }
    // What lies on the pads is the module's own cable.
    const auto foreign = std::find_if(hidden_.begin(), hidden_.end(), [&](cv::Point2d mm) {
        return grid_.geometry.pads().distance_to(in_millimetres(mm)) > 1.0_mm &&
               grid_.geometry.is_inspected(in_millimetres(mm));
    });
    if (foreign != hidden_.end()) {
        gaps.push_back(
            {"chips and cracks",
             fmt::format(
                 "something lies over the glass's edge at ({:.1f}, {:.1f}) mm; take it away, or look there by eye",
                 foreign->x, foreign->y)});
    }
}

}  // namespace panelcheck::vision
