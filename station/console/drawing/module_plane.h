#pragma once

#include "recipes/geometry.h"
#include "station/console/drawing/rect.h"

namespace panelcheck::console {

/// Where the module's millimetres lie on the screen: `area` is drawn in `rect`, which has its shape.
struct ModulePlane {
    Box area;
    Rect rect;

    static ModulePlane fitted(const Box& area, Rect room) {
        return {area, room.fitted(static_cast<float>(area.width().value), static_cast<float>(area.height().value))};
    }

    float length_of(Millimetres length) const { return static_cast<float>(length / area.width()) * rect.width; }
    ImVec2 point_of(Point point) const {
        return {rect.x + length_of(point.x - area.left), rect.y + length_of(point.y - area.top)};
    }
    Rect rect_of(const Box& box) const {
        const ImVec2 top_left = point_of({box.left, box.top});
        return {top_left.x, top_left.y, length_of(box.width()), length_of(box.height())};
    }
};

}  // namespace panelcheck::console
