#pragma once

#include "reports/charts/plot.h"
#include "station/console/drawing/canvas.h"

namespace panelcheck::console {

/// Draws a pair of axes, and places values between them.
class Plot {
public:
    Plot(Canvas& canvas, Rect area, reports::Axis across, reports::Axis up);

    ImVec2 at(double x, double y) const;

private:
    reports::Axis across_;
    reports::Axis up_;
    Rect field_;
};

/// Cuts one entry of a legend off the left of `line`. Series differ in the shape of their points as well as in colour.
void draw_legend(Canvas& canvas, Rect& line, std::string_view label, std::size_t series);
void draw_series(Canvas& canvas, const std::vector<ImVec2>& line, const std::vector<ImVec2>& points,
                 std::size_t series);

}  // namespace panelcheck::console
