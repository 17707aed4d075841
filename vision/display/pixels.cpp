#include "vision/display/pixels.h"

#include <cmath>

#include "vision/display/lines.h"
#include "vision/signal/groups.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {
namespace {

constexpr std::size_t fewest_in_patch = 5;
constexpr int shortest_broken_line = 8;

/// How far the lower of two lights falls short of the higher: negative for a dim pixel, positive for a bright one.
float step_of(float ratio) {
    return ratio < 1 ? ratio - 1 : 1 - 1 / ratio;
}

float ratio_of(float step) {
    return step < 0 ? 1 + step : 1 / (1 - step);
}

class PixelSurvey {
public:
    PixelSurvey(const Evenness& evenness, const Cover& cover, const DotGrid& grid, const Sensitivity& sensitivity)
        : evenness_(evenness),
          cover_(cover),
          grid_(grid),
          counted_(static_cast<float>(std::min(sensitivity.pixel_luminance_step, 0.5))),
          // Where the camera is fine, what is short of counting is reported too, to leave room for its uncertainty.
          reported_(grid.fine() ? std::min(std::max(0.7F * counted_, 5 * evenness.scatter), counted_) : counted_),
          steps_(grid.size()),
          taken_(grid.size(), 0) {}

    void find_patches(const std::vector<cv::Mat1f>& colours, std::vector<Finding>& findings) {
        gather_steps(colours);
        const cv::Mat1f smooth = smoothed_steps();
        for (const float sign : {-1.0F, 1.0F}) {
            cv::Mat1b flags(grid_.size());
            std::transform(smooth[0], smooth[0] + smooth.total(), flags[0], [&](float step) {
                return static_cast<std::uint8_t>(int{sign * step > reported_ / 2} + int{sign * step > reported_});
            });
            for (const Group& patch : take_groups(flags, 2, 2)) {
                if (patch.size() >= fewest_in_patch) {
                    findings.push_back(take_patch(patch, smooth, sign));
                }
            }
        }
    }

    /// A break in a line's track leaves it dead from there to the far end.
    void find_broken_lines(std::vector<Finding>& findings) {
        const auto [cols, rows] = grid_.size();
        for (int col = 0; col < cols; ++col) {
            if (take_run({col, 0}, {0, 1}) || take_run({col, rows - 1}, {0, -1})) {
                findings.push_back(line_finding(FindingKind::missing_line, true, col));
            }
        }
        for (int row = 0; row < rows; ++row) {
            if (take_run({0, row}, {1, 0}) || take_run({cols - 1, row}, {-1, 0})) {
                findings.push_back(line_finding(FindingKind::missing_line, false, row));
            }
        }
    }

    void find_pixels(float ceiling, std::vector<Finding>& findings) const {
        for (int i = 0; i < grid_.size().area(); ++i) {
            const cv::Point cell(i % grid_.size().width, i / grid_.size().width);
            const float ratio = evenness_.ratio(cell);
            const float reported = grid_.fine() ? reported_ : std::max(reported_, 6 * evenness_.scatter);
            if (!(std::abs(step_of(beyond_bleed(ratio, cell))) > reported) || taken_(cell) != 0 ||
                cover_.explains(cell, ratio)) {
                continue;
            }
            if (evenness_.dead(cell)) {
                findings.push_back(pixel_finding(FindingKind::dead_pixel, cell, grid_.geometry()));
            } else if (evenness_.bleed(cell) < 0.3F) {
                findings.push_back(pixel_finding(ratio < 1 ? FindingKind::dim_pixel : FindingKind::bright_pixel, cell,
                                                 grid_.geometry()));
                findings.back().ratio = {ratio, doubt_of_pixel(ratio, evenness_.level(cell) > 0.98F * ceiling)};
            }
        }
    }

private:
    double doubt_of(float ratio) const {
        return grid_.fine() ? std::hypot(0.015 * ratio, evenness_.scatter / 2) + 0.02 * std::abs(1 - ratio)
                            : std::hypot(0.12, 2 * evenness_.scatter) * std::max(ratio, 0.5F);
    }

    double doubt_of_pixel(float ratio, bool clipped) const {
        if (!grid_.fine()) {  // it may be a sound pixel with a spot on it that the recipe allows
            return std::max<double>(doubt_of(ratio), std::abs(1 - ratio));
        }
        // A clipped pixel is at least as bright as it reads.
        return !clipped ? doubt_of(ratio) : step_of(ratio) > counted_ ? 0 : ratio - 1;
    }

    /// The ratio nearest to normal that blur can have made this one of.
    float beyond_bleed(float ratio, cv::Point cell) const {
        const float bleed = evenness_.bleed(cell);
        return ratio < 1 ? std::min(ratio / (1 - bleed), 1.0F)
                         : std::max(ratio * (1 - bleed), std::isnan(ratio) ? ratio : 1.0F);
    }

    /// In the channel that is farthest off, and not a number where something else accounts for the pixel.
    void gather_steps(const std::vector<cv::Mat1f>& colours) {
        for (int i = 0; i < grid_.size().area(); ++i) {
            const cv::Point cell(i % grid_.size().width, i / grid_.size().width);
            const float ratio = evenness_.ratio(cell);
            float step = step_of(beyond_bleed(ratio, cell));
            for (const cv::Mat1f& colour : colours) {
                const float other = step_of(beyond_bleed(std::max(colour(cell), 0.0F), cell));
                step = std::abs(other) > std::abs(step) ? other : step;
            }
            const bool accounted = std::abs(step) > reported_ / 4 &&
                                   (cover_.explains(cell, ratio) || (grid_.fine() && evenness_.dead(cell)));
            const bool lost_in_bleed = evenness_.bleed(cell) > 0 && step == 0;
            steps_(cell) = accounted || lost_in_bleed ? NAN : step;
        }
    }

    /// By the median of nine, which a patch survives and a few faulty pixels do not.
    cv::Mat1f smoothed_steps() const {
        cv::Mat1f smooth(grid_.size(), 0.0F);
        const cv::Rect all({}, grid_.size());
        for (int i = 0; i < all.area(); ++i) {
            const cv::Point cell(i % all.width, i / all.width);
            if (!(std::abs(steps_(cell)) > reported_ / 4)) {
                continue;
            }
            std::vector<float> near;
            for (int k = 0; k < 9; ++k) {
                const cv::Point other = cell + cv::Point(k % 3 - 1, k / 3 - 1);
                if (all.contains(other) && !std::isnan(steps_(other))) {
                    near.push_back(steps_(other));
                }
            }
            smooth(cell) = near.size() >= 3 ? quantile(near, steps_(cell) < 0 ? 0.55 : 0.45) : 0;
        }
        return smooth;
    }

    Finding take_patch(const Group& patch, const cv::Mat1f& smooth, float sign) {
        std::vector<float> steps;
        for (const cv::Point cell : patch) {
            steps.push_back(sign * smooth(cell));
        }
        const float ratio = ratio_of(sign * quantile(steps, 1 - 1.0 / static_cast<double>(steps.size())));
        const Geometry& geometry = grid_.geometry();
        cv::Point2d sum;
        cv::Matx22d squares;
        double count = 0;
        for (const cv::Point cell : patch) {
            if ((ratio_of(smooth(cell)) - 1) / (ratio - 1) >= 0.5F) {
                const cv::Vec2d mm = bare(geometry.pixel_centre(cell.x, cell.y));
                sum += cv::Point2d(mm);
                squares += mm * mm.t();
                ++count;
            }
            const cv::Rect around = grown({cell, cv::Size(1, 1)}, 2) & cv::Rect({}, grid_.size());
            for (int k = 0; k < around.area(); ++k) {
                // A pixel that is far worse than the patch is a fault of its own.
                const cv::Point other = around.tl() + cv::Point(k % around.width, k / around.width);
                const float step = sign * step_of(evenness_.ratio(other));
                if (!grid_.fine() || (step > 0 && step < sign * step_of(ratio) + 0.2F)) {
                    taken_(other) = 1;
                }
            }
        }
        const cv::Vec2d centre = sum / count;
        const double pitch = (geometry.pitch.x + geometry.pitch.y).value / 2;
        const cv::Matx22d spread =
            squares * (1 / count) - centre * centre.t() + cv::Matx22d::eye() * (pitch * pitch / 12);
        // An ellipse's axes are four times the roots of its moments, whose sum follows from trace and determinant.
        const double diameter =
            2 * std::sqrt(cv::trace(spread) + 2 * std::sqrt(std::max(cv::determinant(spread), 0.0)));
        Finding finding;
        finding.kind = FindingKind::mura;
        finding.position = in_millimetres(centre);
        finding.diameter = {Millimetres(diameter), Millimetres(std::hypot(pitch, 0.1 * diameter))};
        finding.ratio = {ratio, std::hypot(doubt_of(ratio), 0.1 * (1 - ratio))};
        finding.zone = Zone::a;
        return finding;
    }

    bool take_run(cv::Point from, cv::Point step) {
        const cv::Rect all({}, grid_.size());
        const auto unexplained = [&](cv::Point cell) {
            return all.contains(cell) && evenness_.dead(cell) && taken_(cell) == 0 &&
                   !cover_.explains(cell, evenness_.ratio(cell));
        };
        int length = 0;
        while (unexplained(from + step * length)) {
            ++length;
        }
        if (length < shortest_broken_line) {
            return false;
        }
        // A dead block is left to the lines that run the longer way through it.
        const cv::Point aside(std::abs(step.y), std::abs(step.x));
        int width = 1;
        while (unexplained(from + aside * width)) {
            ++width;
        }
        for (int i = 0; i < length && width <= length; ++i) {
            taken_(from + step * i) = 1;
        }
        return width <= length;
    }

    const Evenness& evenness_;
    const Cover& cover_;
    const DotGrid& grid_;
    float counted_;
    float reported_;
    cv::Mat1f steps_;
    cv::Mat1b taken_;
};

}  // namespace

Finding pixel_finding(FindingKind kind, cv::Point cell, const Geometry& geometry) {
    Finding finding;
    finding.kind = kind;
    finding.col = cell.x;
    finding.row = cell.y;
    finding.position = geometry.pixel_centre(cell.x, cell.y);
    finding.zone = Zone::a;
    return finding;
}

std::vector<Finding> find_pixel_faults(const Evenness& evenness, const std::vector<cv::Mat1f>& colours,
                                       const Cover& cover, const DotGrid& grid, const Sensitivity& sensitivity,
                                       float ceiling) {
    std::vector<Finding> findings;
    PixelSurvey survey(evenness, cover, grid, sensitivity);
    survey.find_patches(colours, findings);
    survey.find_broken_lines(findings);
    survey.find_pixels(ceiling, findings);
    return findings;
}

}  // namespace panelcheck::vision
