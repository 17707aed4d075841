#pragma once

#include <array>

#include <imgui.h>

namespace panelcheck::console {

// Every screen is laid out in the units of a 1280 x 720 window, and scaled to the real one.
constexpr float design_width = 1280;
constexpr float design_height = 720;
constexpr float gap = 10;
constexpr float padding = 16;
constexpr float corner = 8;

/// Dark, because the screen stands beside a camera and must not light the nest.
namespace colour {
constexpr ImU32 background = IM_COL32(13, 17, 23, 255);
constexpr ImU32 panel = IM_COL32(24, 31, 41, 255);
constexpr ImU32 raised = IM_COL32(39, 49, 63, 255);
constexpr ImU32 hovered = IM_COL32(53, 66, 84, 255);
constexpr ImU32 line = IM_COL32(62, 75, 93, 255);
constexpr ImU32 text = IM_COL32(236, 241, 247, 255);
constexpr ImU32 muted = IM_COL32(160, 173, 190, 255);
constexpr ImU32 disabled = IM_COL32(96, 108, 125, 255);
constexpr ImU32 black = IM_COL32(0, 0, 0, 255);
constexpr ImU32 white = IM_COL32(255, 255, 255, 255);
constexpr ImU32 scrim = IM_COL32(5, 7, 10, 190);

constexpr ImU32 accent = IM_COL32(92, 174, 255, 255);
constexpr ImU32 accent_fill = IM_COL32(24, 98, 186, 255);
constexpr ImU32 selection = IM_COL32(27, 58, 97, 255);
constexpr ImU32 good = IM_COL32(70, 205, 125, 255);
constexpr ImU32 good_fill = IM_COL32(16, 124, 66, 255);
constexpr ImU32 bad = IM_COL32(255, 112, 104, 255);
constexpr ImU32 bad_fill = IM_COL32(192, 34, 38, 255);
constexpr ImU32 caution = IM_COL32(250, 190, 56, 255);
constexpr ImU32 fault = IM_COL32(205, 213, 224, 255);
constexpr ImU32 virtual_fill = IM_COL32(98, 60, 176, 255);
}  // namespace colour

enum class Type { small, body, strong, title, large, verdict };

/// From one line of text to the next.
constexpr std::array<float, 6> line_heights{20, 24, 24, 31, 44, 122};
constexpr float height_of(Type type) {
    return line_heights.at(static_cast<std::size_t>(type));
}

}  // namespace panelcheck::console
