#include <fmt/core.h>

#include "station/console/drawing/module_plane.h"
#include "station/console/screens/screens.h"

namespace panelcheck::console {
namespace {

void draw_item(Canvas& canvas, Rect rect, ChecklistPrompt& list, std::size_t place) {
    const bool faulty = list.faulty[place];
    if (faulty || place == list.cursor) {
        canvas.fill(rect, faulty ? colour::bad_fill : colour::selection, 6);
    }
    if (place == list.cursor) {
        canvas.outline(rect, faulty ? colour::white : colour::accent, 1, 6);
    }
    canvas.on_click(rect, [&list, place] {
        list.cursor = place;
        list.faulty[place].flip();
    });
    Rect line = rect.inset(8, 0);
    draw_mark(canvas, line.cut_left(16, 8).centred(16, 16), faulty ? Mark::fail : Mark::open,
              faulty ? colour::white : colour::muted, colour::bad_fill);
    const std::string& text = list.items[place].text;
    canvas.text(line, text, canvas.width_of(text, Type::body) > line.width ? Type::small : Type::body, colour::text);
}

}  // namespace

void draw_checklist(Canvas& canvas, Rect area, ChecklistPrompt& list, const std::string& serial) {
    constexpr std::size_t a_column = ChecklistPrompt::items_a_column;
    constexpr std::size_t a_page = 2 * a_column;
    const std::size_t count = list.items.size();
    const std::size_t first = list.cursor / a_page * a_page;

    Rect head = area.cut_top(64, gap);
    canvas.fill(head, colour::accent_fill, corner);
    head = head.inset(padding, 0);
    const std::string_view title = serial.empty() ? "CHECK THE ROOM" : "CHECK BY EYE";
    canvas.text(head.cut_left(canvas.width_of(title, Type::large), 2 * padding), title, Type::large, colour::white);
    canvas.text(head, serial.empty() ? "Once for each lot" : serial, Type::title, colour::white, Align::right);

    Rect inside = draw_panel(canvas, area);
    Rect hints = inside.cut_bottom(28, 4);
    draw_hints(canvas, hints,
               {{"Space", list.fault_count() == 0 ? "Every line is true" : "The others are true"},
                {"Arrows", "Move"},
                {"F7", "Mark a line that is not"}});
    if (count > a_page) {
        canvas.text(hints, fmt::format("Lines {} to {} of {}", first + 1, std::min(first + a_page, count), count),
                    Type::strong, colour::caution, Align::right);
    }
    inside = inside.inset(-8, 0);
    const float height = std::min(48.0F, inside.height / static_cast<float>(std::min(count, a_column)));
    std::array<Rect, 2> columns{inside.cut_left(count > a_column ? inside.width / 2 - 2 : inside.width, 4), inside};
    for (std::size_t place = first; place < std::min(first + a_page, count); ++place) {
        draw_item(canvas, columns.at((place - first) / a_column).cut_top(height), list, place);
    }
}

void draw_module_map(Canvas& canvas, Rect area, const Geometry& geometry, Point place, bool is_touch_target) {
    const ModulePlane plane = ModulePlane::fitted(geometry.glass_outline(), area.inset(padding));
    canvas.fill(plane.rect_of(geometry.glass_outline()), colour::raised);
    canvas.fill(plane.rect_of(geometry.pads()), colour::disabled);
    canvas.fill(plane.rect_of(geometry.active_area()), colour::black);
    canvas.outline(plane.rect_of(geometry.glass_outline()), colour::muted);
    const ImVec2 at = plane.point_of(place);
    if (is_touch_target) {
        draw_mark(canvas, {at.x - 20, at.y - 20, 40, 40}, Mark::ask, colour::white, colour::black);
    } else {
        canvas.ring(at, 13, colour::caution, 3);
    }
}

}  // namespace panelcheck::console
