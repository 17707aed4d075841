#pragma once

#include <functional>

#include "station/console/drawing/fonts.h"
#include "station/console/drawing/rect.h"
#include "station/console/drawing/textures.h"

namespace panelcheck::console {

enum class Align { left, centre, right };

/// One frame's drawing, in the design's units. Text never leaves the rectangle that it is given.
class Canvas {
public:
    Canvas(Fonts& fonts, Textures& textures, float scale);

    Rect whole() const;

    void fill(Rect rect, ImU32 tint, float radius = 0);
    void outline(Rect rect, ImU32 tint, float thickness = 1, float radius = 0);
    void line(const std::vector<ImVec2>& points, ImU32 tint, float thickness = 1);
    void polygon(const std::vector<ImVec2>& convex_clockwise, ImU32 tint);
    void disc(ImVec2 centre, float radius, ImU32 tint);
    void ring(ImVec2 centre, float radius, ImU32 tint, float thickness);
    void image(Rect rect, const SharedImage& picture);
    void clipped(Rect rect, const std::function<void()>& draw);

    float width_of(std::string_view text, Type type);
    /// One line, centred in height. What is too long loses its middle, since a serial's end matters most.
    void text(Rect rect, std::string_view text, Type type, ImU32 tint, Align align = Align::left);
    std::vector<std::string> wrapped(std::string_view text, Type type, float width);
    float wrapped_height(std::string_view text, Type type, float width);
    /// From the top, in as many lines as fit.
    void paragraph(Rect rect, std::string_view text, Type type, ImU32 tint, Align align = Align::left);

    ImVec2 pointer() const;
    bool hovered(Rect rect) const;
    /// The effect waits for the frame's end, so that nothing changes under the code that draws it.
    void on_click(Rect rect, std::function<void()> effect);
    float wheel(Rect rect) const;
    /// How far the pointer has moved in this frame, in a drag that began inside.
    ImVec2 drag(Rect rect) const;
    /// Off for what lies under a dialog.
    void heed_pointer(bool heed) { heeds_pointer_ = heed; }
    std::function<void()> take_click() { return std::move(click_); }

private:
    ImVec2 pixel(ImVec2 point) const { return {point.x * scale_, point.y * scale_}; }
    ImVec2 whole_pixel(float x, float y) const;
    std::vector<ImVec2> pixels(const std::vector<ImVec2>& points) const;
    /// How many bytes of whole characters fit.
    std::size_t fitting(std::string_view text, Type type, float width);
    std::string shortened(std::string_view text, Type type, float width);

    Fonts& fonts_;
    Textures& textures_;
    float scale_;
    ImDrawList& list_;
    bool heeds_pointer_ = true;
    std::function<void()> click_;
};

}  // namespace panelcheck::console
