#pragma once

#include "vision/display/dot_model.h"
#include "vision/display/lit_marks.h"

namespace panelcheck::vision {

/// What this module's dots have that the model's lack, such as rounded corners. It is the same in every cell but for
/// the blur, and is learnt from sound dots all over the display.
class DotTexture {
public:
    /// Dots that are non-zero in `suspect` are not learnt from.
    DotTexture(const AllOn& all_on, const DotModel& model, const cv::Mat1b& suspect);

    /// How much softer the lens is at that pixel than on average.
    float softness_at(cv::Point2d pixel) const { return static_cast<float>(blur_.at(pixel).sigma - usual_sigma_); }
    /// The light to add to the model's, as a share of the nearest dot's level. `at` is in the model's steps.
    float excess(cv::Point at, float softness) const {
        const cv::Vec2f& terms = table_(place_in_cell(at.y, fine_bits), place_in_cell(at.x, fine_bits));
        return terms[0] + softness * terms[1];
    }

private:
    static constexpr int learnt_bits = 5;
    static constexpr int fine_bits = 7;

    static int place_in_cell(int at, int bits) { return (at & (DotModel::steps - 1)) >> (DotModel::step_bits - bits); }

    const BlurField& blur_;
    double usual_sigma_ = 0;
    cv::Mat2f table_;  // from one dot's middle to the next
};

}  // namespace panelcheck::vision
