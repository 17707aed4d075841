#include "vision/display/lines.h"

#include <cmath>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr std::size_t fewest_pixels = 12;
constexpr int neighbours_each_side = 4;
/// A line is reported from this share of the least step that the recipe counts, to leave room for its uncertainty.
constexpr float reported_share = 0.7F;
/// A coarse camera's pixels beat against the display's, which makes sound lines differ by this much.
constexpr float least_coarse_step = 0.2F;

/// The rows of a matrix of ratios. For columns it is given transposed.
class LineSurvey {
public:
    LineSurvey(cv::Mat1f ratio, const cv::Mat1f& bleed, float dead_below, float reported)
        : ratio_(std::move(ratio)),
          reported_(reported),
          levels_(ratio_.rows, NAN),
          gains_(ratio_.rows, 1.0F),
          missing_(ratio_.rows) {
        for (int line = 0; line < ratio_.rows; ++line) {
            std::vector<float> known;
            std::size_t lit = 0;
            std::size_t dead = 0;
            for (int i = 0; i < ratio_.cols; ++i) {
                float& value = ratio_(line, i);
                lit += std::isnan(value) ? 0 : 1;
                dead += value < dead_below * (1 - bleed(line, i)) ? 1 : 0;
                value = bleed(line, i) > 0 ? NAN : value;
                if (!std::isnan(value)) {
                    known.push_back(value);
                }
            }
            missing_[line] = lit >= fewest_pixels && dead >= lit * 85 / 100;
            levels_[line] = known.size() >= fewest_pixels && !missing_[line] ? median(known) : NAN;
        }
        find_blocks();
        find_single_lines();
        find_steps();
    }

    bool missing(int line) const { return missing_[line]; }
    /// 1 for a normal line.
    float gain(int line) const { return gains_[line]; }
    /// As its finding gives it: the gain, or less for a line at the foot of a step.
    float ratio(int line) const { return ratios_[line]; }
    /// Of sound lines about their neighbours.
    float scatter() const { return scatter_; }

private:
    /// Neighbouring lines that are off together, as when a driver's bank fails. Unlike a patch, a block has sides.
    void find_blocks() {
        const auto off = [&](int line, float sign) { return sign * (levels_[line] - 1) > reported_; };
        const auto steps_at = [&](int inside, int outside) {
            return outside < 0 || outside >= ratio_.rows ||
                   std::abs(levels_[inside] - levels_[outside]) >
                       std::max(reported_, std::abs(levels_[inside] - 1) * 0.6F);
        };
        for (int first = 0; first < ratio_.rows; ++first) {
            const float sign = levels_[first] > 1 ? 1 : -1;
            int end = first;
            while (end < ratio_.rows && off(end, sign)) {
                ++end;
            }
            if (end - first > 2 && steps_at(first, first - 1) && steps_at(end - 1, end)) {
                std::copy(levels_.begin() + first, levels_.begin() + end, gains_.begin() + first);
            }
            first = std::max(first, end - 1);
        }
    }

    /// A line's ratio to its sound neighbours, pixel by pixel, so that a patch which it crosses cancels out.
    float against_neighbours(int line) const {
        std::vector<float> shares;
        std::vector<float> beside;
        for (int i = 0; i < ratio_.cols; ++i) {
            beside.clear();
            for (int other = std::max(line - neighbours_each_side, 0);
                 other <= std::min(line + neighbours_each_side, ratio_.rows - 1); ++other) {
                if (other != line && !missing_[other] && gains_[other] == 1 && ratio_(other, i) > dead_ratio) {
                    beside.push_back(ratio_(other, i));
                }
            }
            if (beside.size() >= 2 && !std::isnan(ratio_(line, i))) {
                shares.push_back(ratio_(line, i) / median(beside));
            }
        }
        if (shares.size() < fewest_pixels) {
            return 1;
        }
        // A fault of the line runs its whole length.
        const float usual = median(shares);
        const float weakest = quantile(shares, usual < 1 ? 0.8 : 0.2);
        return (weakest - 1) / (usual - 1) > 0.2F ? usual : 1;
    }

    /// Whether the line leaps from a line next to it, where the flank of a patch would only slope.
    bool leaps(int line, float gain) const {
        const auto leaps_from = [&](int other) {
            return other >= 0 && other < ratio_.rows && (levels_[line] / levels_[other] - 1) / (gain - 1) > 0.6F;
        };
        return leaps_from(line - 1) || leaps_from(line + 1) || std::abs(gain - 1) > 3 * reported_;
    }

    void find_single_lines() {
        std::vector<float> offs(ratio_.rows, 0.0F);
        std::vector<float> known;
        for (int line = 0; line < ratio_.rows; ++line) {
            std::vector<float> beside;
            for (int other = std::max(line - neighbours_each_side, 0);
                 other <= std::min(line + neighbours_each_side, ratio_.rows - 1); ++other) {
                if (other != line && gains_[other] == 1 && !std::isnan(levels_[other])) {
                    beside.push_back(levels_[other]);
                }
            }
            if (gains_[line] == 1 && !std::isnan(levels_[line]) && !beside.empty()) {
                offs[line] = levels_[line] / median(beside) - 1;
                known.push_back(offs[line]);
            }
        }
        scatter_ = robust_sigma(known);
        std::vector<float> gains = gains_;
        for (int line = 0; line < ratio_.rows; ++line) {
            if (std::abs(offs[line]) > 0.6F * reported_) {
                const float gain = against_neighbours(line);
                gains[line] = std::abs(gain - 1) > reported_ && leaps(line, gain) ? gain : 1;
            }
        }
        gains_ = gains;
    }

    /// Where half of the display is dim, normal lies between the halves, and neither is far from it.
    void find_steps() {
        constexpr int tread = 3;
        ratios_ = gains_;
        const auto level_from = [&](int line, int step) {
            std::array<float, tread> near{};
            for (int i = 0; i < tread; ++i) {
                near[i] = levels_[line + i * step];
            }
            const auto [low, high] = std::ranges::minmax(near);
            const bool known = std::ranges::none_of(near, [](float level) { return std::isnan(level); });
            return known && high - low < reported_ / 2 ? median(near) : NAN;
        };
        for (int line = tread; line + tread <= ratio_.rows; ++line) {
            const float before = level_from(line - 1, -1);
            const float after = level_from(line, 1);
            const int foot = before < after ? line - 1 : line;
            const int top = before < after ? line : line - 1;
            const float step = before < after ? before / after : after / before;
            if (step < 1 - reported_ && step < 0.9F * std::min(gains_[foot], 1 / gains_[top])) {
                ratios_[foot] = step;
            }
        }
    }

    cv::Mat1f ratio_;
    float reported_;
    std::vector<float> levels_;
    std::vector<float> gains_;
    std::vector<float> ratios_;
    std::vector<bool> missing_;
    float scatter_ = 0;
};

void take_out(bool columns, Evenness& evenness, const cv::Mat1b& uneven, const DotGrid& grid,
              const Sensitivity& sensitivity, std::vector<Finding>& findings) {
    const auto lines_of = [&](const cv::Mat1f& values) { return columns ? cv::Mat1f(values.t()) : values.clone(); };
    const auto step = static_cast<float>(std::min(sensitivity.line_luminance_step, 0.5));
    // A coarse camera blurs the light of its neighbours into a missing line.
    const LineSurvey survey(lines_of(evenness.ratio), lines_of(evenness.bleed), (grid.fine() ? 1 : 2) * dead_ratio,
                            grid.fine() ? reported_share * step : std::max(step, least_coarse_step));
    // A sensor's bands run along its rows, and pass for the light of the display's lines that lie that way.
    const cv::Point2f run = grid.centre(columns ? cv::Point(0, 1) : cv::Point(1, 0)) - grid.centre({0, 0});
    const double by_bands = (std::abs(run.x) > std::abs(run.y) ? 2 : 1) * survey.scatter();
    const double length = columns ? grid.size().height : grid.size().width;
    const double doubt = std::hypot(by_bands, evenness.scatter / std::sqrt(length), grid.fine() ? 0.003 : 0.05);
    for (int line = 0; line < (columns ? grid.size().width : grid.size().height); ++line) {
        const auto part = [&](const cv::Mat& values) { return columns ? values.col(line) : values.row(line); };
        const float gain = survey.gain(line);
        const float ratio = survey.ratio(line);
        if (survey.missing(line)) {
            findings.push_back(line_finding(FindingKind::missing_line, columns, line));
            part(evenness.ratio).setTo(NAN);
        } else if (ratio != 1 && (uneven.empty() || cv::countNonZero(part(uneven)) < 0.7 * length)) {
            findings.push_back(
                line_finding(ratio < 1 ? FindingKind::dim_line : FindingKind::bright_line, columns, line));
            findings.back().ratio = {ratio, doubt * std::max(ratio, 1.0F)};
            part(evenness.ratio) /= gain;
            part(evenness.normal) *= gain;
        }
    }
}

}  // namespace

Finding line_finding(FindingKind kind, bool column, int index) {
    Finding finding;
    finding.kind = kind;
    (column ? finding.col : finding.row) = index;
    return finding;
}

std::vector<Finding> take_out_lines(Evenness& evenness, const cv::Mat1b& uneven, const DotGrid& grid,
                                    const Sensitivity& sensitivity) {
    std::vector<Finding> findings;
    take_out(true, evenness, uneven, grid, sensitivity, findings);
    take_out(false, evenness, uneven, grid, sensitivity, findings);
    return findings;
}

}  // namespace panelcheck::vision
