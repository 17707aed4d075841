#include "station/console/drawing/widgets.h"

#include "station/console/state/wording.h"

namespace panelcheck::console {
namespace {

constexpr float key_space = 8;

float key_width(Canvas& canvas, std::string_view key) {
    return canvas.width_of(key, Type::small) + 14;
}

}  // namespace

Rect draw_panel(Canvas& canvas, Rect rect, std::string_view caption, std::string_view aside) {
    canvas.fill(rect, colour::panel, corner);
    Rect inside = rect.inset(padding, 10);
    if (!caption.empty()) {
        Rect line = inside.cut_top(height_of(Type::small), 6);
        const std::string title = capitals(caption);
        canvas.text(line.cut_left(std::min(line.width, canvas.width_of(title, Type::small)), padding), title,
                    Type::small, colour::muted);
        if (!aside.empty()) {
            canvas.text(line, aside, Type::small, colour::muted, Align::right);
        }
    }
    return inside;
}

void draw_key(Canvas& canvas, Rect& line, std::string_view key, ImU32 tint) {
    const float width = key_width(canvas, key);
    const Rect cap = line.cut_left(width, key_space).centred(width, 24);
    canvas.outline(cap, tint, 1, 4);
    canvas.text(cap, key, Type::small, tint, Align::centre);
}

void draw_hints(Canvas& canvas, Rect& line, const std::vector<std::pair<std::string_view, std::string_view>>& hints) {
    for (const auto& [key, effect] : hints) {
        draw_key(canvas, line, key, colour::muted);
        canvas.text(line.cut_left(canvas.width_of(effect, Type::small), padding), effect, Type::small, colour::muted);
    }
}

float button_width(Canvas& canvas, const Action& action) {
    return key_width(canvas, name_of(action.key)) + key_space + canvas.width_of(action.label, Type::strong) +
           2 * padding;
}

void draw_button(Canvas& canvas, Rect rect, const Action& action, ImU32 primary_fill) {
    const bool lit = action.primary && action.enabled;
    canvas.fill(rect, lit ? primary_fill : action.enabled ? colour::raised : colour::panel, corner);
    if (action.enabled) {
        canvas.on_click(rect, action.run);
        if (canvas.hovered(rect)) {
            canvas.outline(rect, colour::muted, 1, corner);
        }
    }
    Rect inside = rect.centred(button_width(canvas, action) - 2 * padding, rect.height);
    draw_key(canvas, inside, name_of(action.key),
             lit              ? colour::white
             : action.enabled ? colour::muted
                              : colour::disabled);
    canvas.text(inside, action.label, Type::strong, action.enabled ? colour::white : colour::disabled);
}

void draw_buttons(Canvas& canvas, Rect& line, const std::vector<Action>& actions) {
    constexpr float space_bar_width = 340;
    for (const Action& action : actions) {
        const float width = std::max(button_width(canvas, action), action.key == Key::space ? space_bar_width : 0);
        draw_button(canvas, line.cut_left(width, gap), action);
    }
}

void draw_placeholder(Canvas& canvas, Rect rect, std::string_view title, std::string_view text) {
    const float width = std::min(rect.width, 560.0F);
    Rect block = rect.centred(width, height_of(Type::title) + 4 + canvas.wrapped_height(text, Type::body, width));
    canvas.text(block.cut_top(height_of(Type::title), 4), title, Type::title, colour::muted, Align::centre);
    canvas.paragraph(block, text, Type::body, colour::muted, Align::centre);
}

void draw_progress(Canvas& canvas, Rect rect, double share, ImU32 tint) {
    canvas.fill(rect, colour::line, rect.height / 2);
    if (share > 0) {
        canvas.fill(rect.cut_left(std::max(rect.height, rect.width * static_cast<float>(std::min(share, 1.0)))), tint,
                    rect.height / 2);
    }
}

void draw_preview(Canvas& canvas, Rect rect, const SharedImage& image, std::string_view otherwise) {
    canvas.fill(rect, colour::black);
    if (image) {
        canvas.image(rect.fitted(static_cast<float>(image->width), static_cast<float>(image->height)), image);
    } else {
        canvas.text(rect, otherwise, Type::body, colour::muted, Align::centre);
    }
}

}  // namespace panelcheck::console
