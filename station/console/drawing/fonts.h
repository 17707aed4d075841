#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "station/console/drawing/theme.h"

namespace panelcheck::console {

/// Rasterised for the window's size. A character is added when it is first wanted: all of Chinese at every size would
/// not fit a texture.
class Fonts {
public:
    /// Asks fontconfig for Open Sans and WenQuanYi Micro Hei, or for what stands in for them. With no font at all,
    /// ImGui's own is used.
    Fonts();

    /// Notes the text's new characters for the next rebuild().
    ImFont& font_for(Type type, std::string_view text);
    bool outdated(float scale) const { return grown_ || scale != scale_; }
    /// Between frames only.
    void rebuild(float scale);

private:
    struct File {
        std::string bytes;
        int index = 0;
    };
    struct Size {
        std::set<ImWchar> characters;
        std::vector<ImWchar> ranges;
        ImFont* font = nullptr;
    };

    static std::optional<File> find(const char* pattern);

    std::optional<File> regular_;
    std::optional<File> semibold_;
    std::optional<File> bold_;
    std::optional<File> chinese_;
    std::array<Size, line_heights.size()> sizes_;
    float scale_ = 0;
    bool grown_ = false;
};

/// The bytes that the text's first character takes; at least 1.
std::size_t first_character_size(std::string_view text);

}  // namespace panelcheck::console
