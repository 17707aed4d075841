#pragma once

#include <functional>
#include <string>
#include <vector>

#include "recipes/criteria/judgement.h"
#include "vision/inspect.h"

namespace panelcheck::testing {

/// Millimetres.
using Outline = std::vector<cv::Point2d>;

Outline oval(cv::Point2d centre, double length, double width, double turn = 0);
/// A stroke along an arc that turns by `bend` radians from end to end.
Outline stroke(cv::Point2d start, double heading, double length, double width, double bend = 0);

/// What a blemish multiplies the lit frames and the bright field by, and adds to the dark field.
struct Look {
    double lit = 1;
    double bright = 1;
    double dark = 0;
};
constexpr Look dust{0.3, 0.3, 0.5};
constexpr Look dark_emitter{0.1, 1, 0};
constexpr Look scuff{0.9, 0.7, 0.5};
constexpr Look fracture{1, 0.3, 0.3};

struct Rig {
    double pixel_mm = 0.012;
    double turn_deg = 1.3;
    cv::Point2d shift_mm;
    double blur_px = 0.9;
    double white = 0.5;
    double vignetting = 0.15;
    int bits = 8;
    int hot_pixels = 40;
};

/// A small module with a shipped recipe's criteria, drawn in a way of its own that shares nothing with the bench.
struct Scene {
    explicit Scene(const std::string& recipe_name = "rex012864a");

    /// Outlines inside one another leave holes.
    void add(const Outline& outline, Look look, const Outline& hole = {}) {
        blemishes.push_back({{outline, hole}, look});
    }
    cv::Point2d centre_of(int col, int row) const { return vision::bare(recipe.geometry.pixel_centre(col, row)); }

    /// all_on, all_off, both checkerboards, the speckle and both lights.
    vision::Capture photograph() const;
    vision::Frame photograph(const vision::Subject& subject) const;
    Judgement judge(const vision::Capture& capture) const;
    Judgement judge() const { return judge(photograph()); }

    struct Blemish {
        std::vector<Outline> outlines;
        Look look;
    };

    Recipe recipe;
    Rig rig;
    cv::Mat1f gain;
    std::function<void(cv::Mat1f&)> wiring = [](cv::Mat1f&) {};  // from what is told to what lights
    std::vector<Blemish> blemishes;
    std::vector<Blemish> strangers;  // these lie over the glass and the nest alike
    double dot_scale = 1;
    double nest = 0.1;   // in the bright field, in which bare glass is 1
    double pads = 0.85;  // likewise
    double polarizer = 0.7;
    double dark_dots = 0.01;  // what the dots add to the dark field
    double dot_rounding = 0;  // the radius of their corners
    bool present = true;
};

/// The findings' kinds in alphabetical order, parted by blanks.
std::string kinds_of(const std::vector<Finding>& findings);

}  // namespace panelcheck::testing
