#pragma once

#include <algorithm>

#include <imgui.h>

namespace panelcheck::console {

/// A screen is laid out by cutting pieces off one of these. Each cut also takes `space` between the two.
struct Rect {
    float x = 0;
    float y = 0;
    float width = 0;
    float height = 0;

    float right() const { return x + width; }
    float bottom() const { return y + height; }
    ImVec2 centre() const { return {x + width / 2, y + height / 2}; }
    bool holds(ImVec2 point) const { return point.x >= x && point.x < right() && point.y >= y && point.y < bottom(); }

    Rect inset(float across, float down) const { return {x + across, y + down, width - 2 * across, height - 2 * down}; }
    Rect inset(float by) const { return inset(by, by); }
    Rect centred(float new_width, float new_height) const {
        return inset((width - new_width) / 2, (height - new_height) / 2);
    }
    /// The largest of that shape inside it.
    Rect fitted(float shape_width, float shape_height) const {
        const float factor = std::min(width / shape_width, height / shape_height);
        return centred(shape_width * factor, shape_height * factor);
    }

    Rect cut_top(float amount, float space = 0) {
        const Rect piece{x, y, width, amount};
        y += amount + space;
        height -= amount + space;
        return piece;
    }
    Rect cut_bottom(float amount, float space = 0) {
        height -= amount + space;
        return {x, bottom() + space, width, amount};
    }
    Rect cut_left(float amount, float space = 0) {
        const Rect piece{x, y, amount, height};
        x += amount + space;
        width -= amount + space;
        return piece;
    }
    Rect cut_right(float amount, float space = 0) {
        width -= amount + space;
        return {right() + space, y, amount, height};
    }
};

}  // namespace panelcheck::console
