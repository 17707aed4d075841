#pragma once

#include "station/console/drawing/canvas.h"

namespace panelcheck::console {

/// The largest of 1, 2 and 5 times a power of ten that is not above `value`.
double round_below(double value);

struct Tick {
    double value = 0;
    std::string label;
};

struct Axis {
    double from = 0;
    double to = 1;
    std::vector<Tick> ticks;
    std::string title;
};

/// With about four steps of a round size, widened to the nearest of them.
Axis round_axis(double from, double to, const std::string& unit);

/// Draws a pair of axes, and places values between them.
class Plot {
public:
    Plot(Canvas& canvas, Rect area, Axis across, Axis up);

    ImVec2 at(double x, double y) const;

private:
    Axis across_;
    Axis up_;
    Rect field_;
};

/// Cuts one entry of a legend off the left of `line`. Series differ in the shape of their points as well as in colour.
void draw_legend(Canvas& canvas, Rect& line, std::string_view label, std::size_t series);
void draw_series(Canvas& canvas, const std::vector<ImVec2>& line, const std::vector<ImVec2>& points,
                 std::size_t series);

}  // namespace panelcheck::console
