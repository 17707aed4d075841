#pragma once

#include <vector>

namespace panelcheck::vision {

/// The lens's blur with the camera pixel's own, as a Gaussian sigma in pixels.
struct Blur {
    double sigma = 1;
    double doubt = 0.2;  // the share by which sigma may be off, nineteen times in twenty
};

/// A bar of even contrast as a lens shows it, in pixels.
struct Bar {
    double width = 0;
    double sigma = 0;
    double contrast = 0;  // before blurring
    double ground = 0;
    double misfit = 0;  // the root mean square of what is left over
};

/// Light against distance from the middle of a line or gap, gathered from pixels as they lie, without resampling.
class BarProfile {
public:
    explicit BarProfile(double reach);

    void add(float distance, float value, float weight = 1) {
        const float away = distance < 0 ? -distance : distance;
        if (const auto step = static_cast<std::size_t>(away * steps_per_px_); step < steps_.size()) {
            steps_[step].weight += weight;
            steps_[step].distance += weight * away;
            steps_[step].value += weight * value;
        }
    }

    /// The width that fits best where the blur is known, and the reverse.
    Bar fit_width(double sigma) const;
    Bar fit_sigma(double width) const;

private:
    struct Step {
        float weight = 0;
        float distance = 0;
        float value = 0;
    };

    Bar fit_levels(double width, double sigma) const;

    double reach_;
    float steps_per_px_;
    std::vector<Step> steps_;
};

/// The true width of a bar, and the true radius of a disc, that measure this much at half their blurred peak.
double unblurred_bar_width(double half_peak_width, double sigma);
double unblurred_disc_radius(double half_peak_radius, double sigma);

}  // namespace panelcheck::vision
