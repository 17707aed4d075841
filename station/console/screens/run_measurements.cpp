#include <fmt/core.h>

#include "recipes/criteria/wording.h"
#include "reports/document/wording.h"
#include "station/console/screens/screens.h"
#include "station/console/state/wording.h"

namespace panelcheck::console {
namespace {

/// The band that passes, and where the value lies.
void draw_gauge(Canvas& canvas, Rect rect, const Measurement& it) {
    constexpr double margin = 0.15;
    const double low = it.min.value_or(0);
    const double high = it.max.value_or(std::max(low * 2, it.value * 1.1));
    const double from = it.min ? margin : 0;
    const double to = it.max ? 1 - margin : 1;
    const auto x_at = [&rect](double share) {
        return rect.x + rect.width * static_cast<float>(std::clamp(share, 0.0, 1.0));
    };
    canvas.fill(rect.centred(rect.width, 2), colour::line);
    canvas.fill({x_at(from), rect.centre().y - 4, x_at(to) - x_at(from), 8}, colour::line, 2);
    const double share = high > low ? from + (to - from) * (it.value - low) / (high - low) : from;
    canvas.fill({x_at(share) - 2, rect.centre().y - 8, 4, 16}, colour_of(mark_of(it.verdict)), 1);
}

void draw_line(Canvas& canvas, Rect line, const Limit& limit, const Measurement* measured) {
    const bool roomy = line.height >= height_of(Type::body);
    const Type type = roomy ? Type::body : Type::small;
    const Mark mark = measured != nullptr ? mark_of(measured->verdict) : Mark::open;
    draw_mark(canvas, line.cut_left(16, 8).centred(16, 16), mark, measured != nullptr ? colour_of(mark) : colour::line,
              colour::background);
    canvas.text(line.cut_right(96, gap), bounds_text(limit), Type::small, colour::muted);
    const Rect gauge = line.cut_right(line.width * 0.15F, gap);
    const Rect value = line.cut_right(116, 4);
    canvas.text(line, limit.name, type, measured != nullptr ? colour::text : colour::muted);
    if (measured == nullptr) {
        return canvas.text(value, reports::no_value, type, colour::disabled, Align::right);
    }
    canvas.text(value, figure(measured->value, measured->unit), roomy ? Type::strong : type,
                mark == Mark::pass ? colour::text : colour_of(mark), Align::right);
    draw_gauge(canvas, gauge, *measured);
}

}  // namespace

void draw_measurements(Canvas& canvas, Rect area, const Recipe& recipe, const std::vector<Measurement>& measurements) {
    const auto measured = [&measurements](const Limit& limit) {
        const auto found = std::ranges::find(measurements, limit.name, &Measurement::name);
        return found == measurements.end() ? nullptr : &*found;
    };
    std::vector<Limit> limits = recipe.all_limits();
    Rect inside = draw_panel(canvas, area, "Measurements", fmt::format("{} of {}", measurements.size(), limits.size()));
    const float height = std::clamp(inside.height / static_cast<float>(limits.size()), 17.0F, 40.0F);
    const auto room = static_cast<std::size_t>(std::max(1.0F, inside.height / height + 0.01F));
    if (limits.size() > room) {
        // What is out of limits is never among those left out.
        std::stable_partition(limits.begin(), limits.end(), [&measured](const Limit& it) {
            return measured(it) != nullptr && measured(it)->verdict != Verdict::pass;
        });
        canvas.text(inside.cut_bottom(height), fmt::format("and {} more", limits.size() - room + 1), Type::small,
                    colour::muted);
        limits.resize(room - 1);
    }
    for (const Limit& limit : limits) {
        draw_line(canvas, inside.cut_top(height), limit, measured(limit));
    }
}

}  // namespace panelcheck::console
