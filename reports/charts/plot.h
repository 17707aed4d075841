#pragma once

#include <string>
#include <vector>

#include "reports/document/canvas.h"

namespace panelcheck::reports {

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

/// Covers `least` to `greatest`, widened to round numbers, with about `tick_count` steps of `least_step` or more.
Axis round_axis(double least, double greatest, std::string title, int tick_count = 4, double least_step = 0);

/// For points numbered from 0, with as many of their labels as fit in `width`.
Axis category_axis(const std::vector<std::string>& labels, std::string title, double width);

/// A rectangle with two axes, in a drawing of the given size.
class Plot {
public:
    /// Draws the grid and the axes. `right_margin` leaves room for labels beside the plot.
    Plot(Canvas& canvas, double width, double height, Axis x, Axis y, double right_margin = 10);

    Place at(double x, double y) const;
    const Area& area() const { return area_; }

private:
    Axis x_;
    Axis y_;
    Area area_;
};

/// Near enough to keep labels apart.
double rough_width(std::string_view text, double size = Lettering{}.size);

}  // namespace panelcheck::reports
