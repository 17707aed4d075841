#include "station/console/drawing/plot.h"

namespace panelcheck::console {

Plot::Plot(Canvas& canvas, Rect area, reports::Axis across, reports::Axis up)
    : across_(std::move(across)), up_(std::move(up)) {
    constexpr float line = height_of(Type::small);
    float widest_label = 0;
    for (const reports::Tick& tick : up_.ticks) {
        widest_label = std::max(widest_label, canvas.width_of(tick.label, Type::small));
    }
    const Rect labels = area.cut_left(widest_label, 8);
    area.cut_top(line / 2);
    area.cut_right(20);
    if (!across_.title.empty()) {
        canvas.text(area.cut_bottom(line), across_.title, Type::small, colour::muted, Align::centre);
    }
    const Rect below = area.cut_bottom(line, 6);
    field_ = area;
    for (const reports::Tick& tick : up_.ticks) {
        const float y = at(0, tick.value).y;
        canvas.fill({field_.x, y, field_.width, 1}, colour::raised);
        canvas.text({labels.x, y - line / 2, labels.width, line}, tick.label, Type::small, colour::muted, Align::right);
    }
    const float room = field_.width / static_cast<float>(std::max<std::size_t>(across_.ticks.size(), 1)) - 6;
    for (const reports::Tick& tick : across_.ticks) {
        canvas.text({at(tick.value, 0).x - room / 2, below.y, room, line}, tick.label, Type::small, colour::muted,
                    Align::centre);
    }
}

ImVec2 Plot::at(double x, double y) const {
    return {field_.x + field_.width * static_cast<float>((x - across_.from) / (across_.to - across_.from)),
            field_.bottom() - field_.height * static_cast<float>((y - up_.from) / (up_.to - up_.from))};
}

void draw_series(Canvas& canvas, const std::vector<ImVec2>& line, const std::vector<ImVec2>& points,
                 std::size_t series) {
    const ImU32 tint = series == 0 ? colour::accent : colour::caution;
    canvas.line(line, tint, series == 0 ? 3 : 1.5F);
    for (const ImVec2 point : points) {
        if (series == 0) {
            canvas.disc(point, 6, tint);
        } else {
            canvas.fill({point.x - 3.5F, point.y - 3.5F, 7, 7}, tint);
        }
    }
}

void draw_legend(Canvas& canvas, Rect& line, std::string_view label, std::size_t series) {
    const Rect sample = line.cut_left(24, 6);
    const ImVec2 middle = sample.centre();
    draw_series(canvas, {{sample.x, middle.y}, {sample.right(), middle.y}}, {middle}, series);
    canvas.text(line.cut_left(std::min(line.width, canvas.width_of(label, Type::small)), padding), label, Type::small,
                colour::text);
}

}  // namespace panelcheck::console
