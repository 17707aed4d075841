#pragma once

#include "vision/mapping.h"
#include "vocabulary/display.h"

namespace panelcheck::vision {

/// What wanders may lie this far from where it lay on any of the modules: a film is laid to about 0.15 mm either way.
constexpr double wander_mm = 0.3;

// How one module's glass is set beside the ideal of its type. Teaching and inspecting both go through these, so that
// the room which is learnt is the room which is needed.

/// Nine samples this far apart see past a blemish of four times the length.
constexpr double sample_spacing_mm = 1.25;
/// Sound glass varies by less than this share of full scale, whatever its level.
constexpr float least_departure = 0.008F;

/// Sound glass varies by less than this share of its level.
constexpr float sound_share(Light light) {
    return light == Light::dark_field ? 0.4F : 0.08F;
}

inline float sound_departure(Light light, float level) {
    return std::max(sound_share(light) * level, least_departure);
}

/// How much brighter the one is on the whole.
float gain_over(const cv::Mat1f& light, const cv::Mat1f& ideal);

/// What lies on the glass shades the bright field by a share of its light, and adds to the dark field.
inline float excess_unit(Light light, float ideal) {
    return light == Light::dark_field ? 1 : std::max(ideal, least_departure);
}

/// A module's light less `gain` times the ideal, in those units.
void find_excess(const cv::Mat1f& seen, const cv::Mat1f& ideal, float gain, Light light, cv::Mat1f& excess);

/// The part of an excess that runs far along its rows or columns: a film's edge that
/// lies elsewhere, a slope in the light. A blemish is too short to be part of it.
cv::Mat1f long_part_of(const cv::Mat1f& excess, double cell_mm);

/// The lowest and highest of flawless glass in a cell and the eight around it.
struct Relief {
    float low = 0;
    float high = 0;

    float height() const { return high - low; }
    /// An edge or a line falls on the bins in one place and between them in another.
    float slack_in_bins() const { return 0.6F * height(); }
    /// How far beyond `level`, upward or downward, the frame's own pixels may reach. A line of half a bin's width peaks
    /// at twice the height that the bins give it.
    float reach_in_pixels(float level, float sign) const {
        return (sign > 0 ? high - level : level - low) + 1.2F * height();
    }
};
Relief relief_at(const cv::Mat1f& ground, cv::Point cell);

}  // namespace panelcheck::vision
