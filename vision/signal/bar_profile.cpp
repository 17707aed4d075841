#include "vision/signal/bar_profile.h"

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

double blurred_bar(double distance, double width, double sigma) {
    return normal_share(static_cast<float>((distance + width / 2) / sigma)) -
           normal_share(static_cast<float>((distance - width / 2) / sigma));
}

/// A disc is a stack of bars. Both lengths are in sigmas.
double blurred_disc(double distance, double radius) {
    constexpr int slices = 24;
    double light = 0;
    for (int i = 0; i < slices; ++i) {
        const double angle = (i + 0.5) / slices * std::numbers::pi / 2;
        const double height = radius * std::sin(angle);
        light +=
            blurred_bar(distance, 2 * radius * std::cos(angle), 1) * std::exp(-height * height / 2) * std::cos(angle);
    }
    return light;
}

/// By golden section.
template <typename Fit>
Bar best_between(double low, double high, Fit fit) {
    constexpr double share = std::numbers::phi - 1;
    double left = high - share * (high - low);
    double right = low + share * (high - low);
    Bar at_left = fit(left);
    Bar at_right = fit(right);
    while (high - low > 0.01 * (1 + low)) {
        if (at_left.misfit < at_right.misfit) {
            high = std::exchange(right, left);
            left = high - share * (high - low);
            at_right = std::exchange(at_left, fit(left));
        } else {
            low = std::exchange(left, right);
            right = low + share * (high - low);
            at_left = std::exchange(at_right, fit(right));
        }
    }
    return at_left.misfit < at_right.misfit ? at_left : at_right;
}

/// How far out a blurred shape falls to half its peak, for true half-sizes up to 6 sigmas, and the way back.
class HalfPeakTable {
public:
    template <typename Light>
    explicit HalfPeakTable(Light light) {
        for (std::size_t i = 0; i < seen_.size(); ++i) {
            const double size = size_at(static_cast<double>(i));
            const double half = light(0.0, size) / 2;
            double low = 0;
            double high = size + 2;
            while (high - low > 1e-3) {
                (light((low + high) / 2, size) > half ? low : high) = (low + high) / 2;
            }
            seen_[i] = low;
        }
    }

    double true_size(double seen) const {
        if (seen >= seen_.back()) {
            const double last = size_at(static_cast<double>(seen_.size() - 1));
            return seen + (last - seen_.back()) * last / seen;
        }
        const auto above = std::upper_bound(seen_.begin(), seen_.end(), seen);
        if (above == seen_.begin()) {
            return size_at(0);
        }
        return size_at(static_cast<double>(above - seen_.begin()) - (*above - seen) / (*above - *(above - 1)));
    }

private:
    static double size_at(double step) { return 0.25 * (step + 1); }

    std::array<double, 24> seen_{};
};

}  // namespace

BarProfile::BarProfile(double reach)
    : reach_(reach),
      steps_per_px_(static_cast<float>(std::min(4.0, 64 / reach))),
      steps_(static_cast<std::size_t>(std::ceil(reach * steps_per_px_))) {}

Bar BarProfile::fit_levels(double width, double sigma) const {
    double n = 1e-12;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const Step& step : steps_) {
        if (step.weight > 0) {
            const double shape = blurred_bar(step.distance / step.weight, width, sigma);
            n += step.weight;
            x += step.weight * shape;
            y += step.value;
            xx += step.weight * shape * shape;
            xy += step.value * shape;
            yy += double{step.value} * step.value / step.weight;
        }
    }
    const double contrast = (xy - x * y / n) / std::max(xx - x * x / n, 1e-12);
    const double left_over = yy - y * y / n - contrast * (xy - x * y / n);
    return {width, sigma, contrast, (y - contrast * x) / n, std::sqrt(std::max(left_over, 0.0) / n)};
}

Bar BarProfile::fit_width(double sigma) const {
    return best_between(0.3, 2 * reach_, [&](double width) { return fit_levels(width, sigma); });
}

Bar BarProfile::fit_sigma(double width) const {
    return best_between(0.2, reach_ / 2, [&](double sigma) { return fit_levels(width, sigma); });
}

double unblurred_bar_width(double half_peak_width, double sigma) {
    static const HalfPeakTable table([](double distance, double size) { return blurred_bar(distance, 2 * size, 1); });
    return 2 * sigma * table.true_size(half_peak_width / 2 / sigma);
}

double unblurred_disc_radius(double half_peak_radius, double sigma) {
    static const HalfPeakTable table(blurred_disc);
    return sigma * table.true_size(half_peak_radius / sigma);
}

}  // namespace panelcheck::vision
