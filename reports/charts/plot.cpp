#include "reports/charts/plot.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "reports/document/wording.h"

namespace panelcheck::reports {

Axis round_axis(double least, double greatest, std::string title, int tick_count, double least_step) {
    if (const double size = std::max(std::abs(least), std::abs(greatest)); greatest - least <= size * 1e-9) {
        const double margin = size == 0 ? 1 : size / 100;
        least -= margin;
        greatest += margin;
    }
    const double rough = std::max((greatest - least) / tick_count, least_step);
    const double decade = std::pow(10.0, std::floor(std::log10(rough)));
    const double within = rough / decade;
    const double step = decade * (within <= 1.2 ? 1 : within <= 2.6 ? 2 : within <= 6 ? 5 : 10);
    const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(step) + 1e-9)));
    const std::int64_t first = std::llround(std::floor(least / step + 1e-9));
    const std::int64_t last = std::llround(std::ceil(greatest / step - 1e-9));

    Axis axis{static_cast<double>(first) * step, static_cast<double>(last) * step, {}, std::move(title)};
    for (std::int64_t i = first; i <= last; ++i) {
        const double value = static_cast<double>(i) * step;
        axis.ticks.push_back({value, fmt::format("{:.{}f}", value, decimals)});
    }
    return axis;
}

Axis category_axis(const std::vector<std::string>& labels, std::string title, double width) {
    constexpr int longest_label = 16;
    const auto count = static_cast<double>(labels.size());
    double widest = 0;
    for (const std::string& label : labels) {
        widest = std::max(widest, rough_width(shortened(label, longest_label)));
    }
    const auto every = static_cast<std::size_t>(std::max(1.0, std::ceil(count * (widest + 10) / width)));
    Axis axis{-0.5, std::max(count, 1.0) - 0.5, {}, std::move(title)};
    for (std::size_t i = every / 2; i < labels.size(); i += every) {
        axis.ticks.push_back({static_cast<double>(i), shortened(labels[i], longest_label)});
    }
    return axis;
}

Plot::Plot(Canvas& canvas, double width, double height, Axis x, Axis y, double right_margin)
    : x_(std::move(x)), y_(std::move(y)) {
    double left = 22;
    for (const Tick& tick : y_.ticks) {
        left = std::max(left, rough_width(tick.label) + 5);
    }
    constexpr double top = 19;
    area_ = {left, top, width - left - right_margin, height - top - (x_.title.empty() ? 17 : 27)};

    canvas.text({0, 10}, y_.title, {});
    for (const Tick& tick : y_.ticks) {
        const double level = at(x_.from, tick.value).y;
        canvas.line({area_.left, level}, {area_.right(), level}, {palette::grid, 0.5});
        canvas.text({area_.left - 4, level + 2.6}, tick.label, {.align = Align::right});
    }
    canvas.line({area_.left, area_.bottom()}, {area_.right(), area_.bottom()}, {palette::muted, 0.6});
    for (const Tick& tick : x_.ticks) {
        const Place foot = at(tick.value, y_.from);
        canvas.line(foot, {foot.x, foot.y + 2.5}, {palette::muted, 0.6});
        canvas.text({foot.x, foot.y + 11}, tick.label, {.align = Align::centre});
    }
    canvas.text({area_.left + area_.width / 2, area_.bottom() + 21.5}, x_.title, {.align = Align::centre});
}

Place Plot::at(double x, double y) const {
    return {area_.left + area_.width * (x - x_.from) / (x_.to - x_.from),
            area_.bottom() - area_.height * (y - y_.from) / (y_.to - y_.from)};
}

double rough_width(std::string_view text, double size) {
    return 0.58 * size * static_cast<double>(text.size());
}

}  // namespace panelcheck::reports
