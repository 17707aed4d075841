#include "station/console/drawing/fonts.h"

#include <cmath>
#include <fstream>
#include <memory>
#include <sstream>

#include <fontconfig/fontconfig.h>
#include <imgui_internal.h>

namespace panelcheck::console {
namespace {

using FontPattern = std::unique_ptr<FcPattern, decltype(&FcPatternDestroy)>;

std::string property(const FontPattern& font, const char* name) {
    FcChar8* value = nullptr;
    return FcPatternGetString(font.get(), name, 0, &value) == FcResultMatch ? reinterpret_cast<const char*>(value) : "";
}

std::size_t decode(std::string_view text, unsigned int& character) {
    return std::max(1, ImTextCharFromUtf8(&character, text.data(), text.data() + text.size()));
}

}  // namespace

std::size_t first_character_size(std::string_view text) {
    unsigned int character = 0;
    return std::min(decode(text, character), text.size());
}

std::optional<Fonts::File> Fonts::find(const char* pattern) {
    const FontPattern wanted(FcNameParse(reinterpret_cast<const FcChar8*>(pattern)), FcPatternDestroy);
    FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
    FcDefaultSubstitute(wanted.get());
    FcResult result{};
    const FontPattern font(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
    // ImGui aborts on a font of any other format.
    if (!font || (property(font, FC_FONTFORMAT) != "TrueType" && property(font, FC_FONTFORMAT) != "CFF")) {
        return std::nullopt;
    }
    std::ostringstream bytes;
    bytes << std::ifstream(property(font, FC_FILE), std::ios::binary).rdbuf();
    File file{std::move(bytes).str()};
    FcPatternGetInteger(font.get(), FC_INDEX, 0, &file.index);
    constexpr int face_bits = 0xFFFF;  // the rest name an instance of a variable font
    file.index &= face_bits;
    return file.bytes.empty() || file.bytes.starts_with("wOF") ? std::nullopt : std::optional(std::move(file));
}

Fonts::Fonts()
    : regular_(find("Open Sans,sans\\-serif:regular")),
      semibold_(find("Open Sans,sans\\-serif:semibold")),
      bold_(find("Open Sans,sans\\-serif:bold")),
      chinese_(find("WenQuanYi Micro Hei:lang=zh-cn")) {
    for (Size& size : sizes_) {
        const bool is_verdict = &size == &sizes_.back();
        for (ImWchar character = is_verdict ? u'A' : u' '; character <= (is_verdict ? u'Z' : u'~'); ++character) {
            size.characters.insert(character);
        }
        size.characters.insert({' ', '?', u'…', u'·', u'–', u'µ', u'²', u'×', u'°'});
    }
}

ImFont& Fonts::font_for(Type type, std::string_view text) {
    Size& size = sizes_.at(static_cast<std::size_t>(type));
    while (!text.empty()) {
        unsigned int character = 0;
        text.remove_prefix(std::min(decode(text, character), text.size()));
        const auto narrow = static_cast<ImWchar>(character);
        if (character >= ' ' && size.font->FindGlyphNoFallback(narrow) == nullptr) {
            grown_ = size.characters.insert(narrow).second || grown_;
        }
    }
    return *size.font;
}

void Fonts::rebuild(float scale) {
    // Its line is shorter than Open Sans's for the same size of letter.
    constexpr float chinese_size = 0.88F;
    constexpr float builtin_size = 0.7F;
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Clear();
    atlas.Flags |= ImFontAtlasFlags_NoMouseCursors;
    const std::array files{&regular_, &regular_, &semibold_, &semibold_, &semibold_, &bold_};
    for (std::size_t type = 0; type < sizes_.size(); ++type) {
        Size& size = sizes_.at(type);
        size.ranges.clear();
        for (const ImWchar character : size.characters) {
            size.ranges.insert(size.ranges.end(), {character, character});
        }
        size.ranges.push_back(0);
        const float height = std::round(line_heights.at(type) * scale);
        ImFontConfig config;
        config.OversampleH = height < 40 ? 2 : 1;
        const auto add = [&](File& file, float pixels) {
            config.FontDataOwnedByAtlas = false;
            config.FontNo = file.index;
            return atlas.AddFontFromMemoryTTF(file.bytes.data(), static_cast<int>(file.bytes.size()), pixels, &config,
                                              size.ranges.data());
        };
        if (std::optional<File>& file = *files.at(type)) {
            size.font = add(*file, height);
        } else {
            ImFontConfig builtin = config;
            builtin.SizePixels = std::round(height * builtin_size);
            size.font = atlas.AddFontDefault(&builtin);
        }
        if (chinese_) {
            config.MergeMode = true;
            add(*chinese_, height * (*files.at(type) ? chinese_size : builtin_size));
        }
    }
    atlas.Build();
    // ImGui's own font has Latin-1 only.
    for (const Size& size : sizes_) {
        for (const auto& [wanted, instead] : {std::pair(u'…', u'~'), {u'–', u'-'}, {u'•', u'*'}}) {
            if (!regular_ && size.font->FindGlyphNoFallback(wanted) == nullptr) {
                size.font->AddRemapChar(wanted, instead);
            }
        }
    }
    scale_ = scale;
    grown_ = false;
}

}  // namespace panelcheck::console
