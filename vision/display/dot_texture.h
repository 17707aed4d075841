#pragma once

#include <vector>

#include "vision/display/dot_model.h"

namespace panelcheck::vision {

/// What this module's dots have that the model's lack, such as rounded corners. It is the same in every cell but for
/// the blur, so it is learnt for each place in a cell from dots all over the display.
class DotTexture {
public:
    /// Most must be from sound dots.
    struct Sample {
        cv::Point at;        // in the model's steps
        float softness = 0;  // how much softer the lens is there than on average
        float excess = 0;    // over the model's light, as a share of the dot's level
    };

    struct Place {
        float usual = 0;
        float by_softness = 0;
        float scatter = 0;  // of the samples; 0 where they were too few to tell

        float excess(float softness) const { return usual + softness * by_softness; }
    };

    /// A cell's side has 2 ^ `learnt_bits` places to learn, between which 2 ^ `bits` are interpolated.
    DotTexture(const std::vector<Sample>& samples, int learnt_bits, int bits);

    const Place& at(cv::Point steps) const { return places_[index_of(steps, bits_)]; }

private:
    static int index_of(cv::Point steps, int bits) {
        const auto along = [bits](int at) { return (at & (DotModel::steps - 1)) >> (DotModel::step_bits - bits); };
        return along(steps.y) << bits | along(steps.x);
    }

    int bits_;
    std::vector<Place> places_;  // from one dot's middle to the next
};

}  // namespace panelcheck::vision
