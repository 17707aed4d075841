#include "reports/charts/defect_map.h"

#include <algorithm>
#include <cmath>

#include "recipes/criteria/chips.h"
#include "reports/document/wording.h"

namespace panelcheck::reports {
namespace {

constexpr double map_top = 9;
constexpr double tallest_map = 190;
constexpr double key_width = 120;
constexpr double least_mark_radius = 2.2;
constexpr Paint active_paint{Colour{0xdfe8f2}, Pen{palette::bar, 0.6}};
constexpr Paint viewing_paint{palette::paper, Pen{palette::muted, 0.5, true}};
constexpr Paint glass_paint{palette::wash, Pen{palette::muted, 0.8}};
constexpr Paint pads_paint{palette::rule};

Pen mark_pen(bool ignored) {
    return {ignored ? palette::muted : palette::bad, ignored ? 0.6 : 1};
}

Paint mark_paint(bool ignored) {
    return ignored ? Paint{.outline = mark_pen(true)} : Paint{palette::bad, Pen{palette::paper, 0.4}};
}

/// A bar of a round length that begins at `start`.
void draw_scale_bar(Canvas& canvas, Place start, double points_per_mm) {
    constexpr double room = 80;
    const double decade = std::pow(10.0, std::floor(std::log10(room / points_per_mm)));
    const double fits = room / points_per_mm / decade;
    const double length = decade * (fits >= 5 ? 5 : fits >= 2 ? 2 : 1);
    const double end = start.x + length * points_per_mm;
    const Place bar[] = {{start.x, start.y - 4}, start, {end, start.y}, {end, start.y - 4}};
    canvas.polyline(bar, {palette::ink, 0.8});
    canvas.text({end + 4, start.y + 0.5}, exact_text(length) + " mm", {});
}

class MapScale {
public:
    explicit MapScale(const Box& glass)
        : glass_(glass),
          points_per_mm_(
              std::min((full_width - key_width - 20) / glass.width().value, tallest_map / glass.height().value)) {}

    double points_per_mm() const { return points_per_mm_; }
    Place at(Point point) const {
        return {1 + (point.x - glass_.left).value * points_per_mm_,
                map_top + (point.y - glass_.top).value * points_per_mm_};
    }
    Area area(const Box& box) const {
        const Place corner = at({box.left, box.top});
        return {corner.x, corner.y, box.width().value * points_per_mm_, box.height().value * points_per_mm_};
    }

private:
    Box glass_;
    double points_per_mm_;
};

/// The closed outline of the glass that a chip took, from its place on the edge inwards.
std::vector<Point> chip_outline(FindingKind kind, Point at, Millimetres length, Millimetres width, const Box& glass) {
    const bool on_a_side =
        std::min(at.x - glass.left, glass.right - at.x) < std::min(at.y - glass.top, glass.bottom - at.y);
    const Extent reach = kind == FindingKind::corner_chip ? Extent{length, width}
                         : on_a_side                      ? Extent{width, length / 2}
                                                          : Extent{length / 2, width};
    const Box box{std::max(at.x - reach.x, glass.left), std::max(at.y - reach.y, glass.top),
                  std::min(at.x + reach.x, glass.right), std::min(at.y + reach.y, glass.bottom)};
    return {{box.right, box.top},
            {box.right, box.bottom},
            {box.left, box.bottom},
            {box.left, box.top},
            {box.right, box.top}};
}

/// A pixel, a whole row or column, or a blemish's own course; as one point or more.
std::vector<Point> course_of(const Finding& finding, const Geometry& geometry) {
    const Box active = geometry.active_area();
    const Point pixel = geometry.pixel_centre(finding.col.value_or(0), finding.row.value_or(0));
    if (finding.col && finding.row) {
        return {pixel};
    }
    if (finding.col) {
        return {{pixel.x, active.bottom}, {pixel.x, active.top}};
    }
    if (finding.row) {
        return {{active.left, pixel.y}, {active.right, pixel.y}};
    }
    if (is_chip(finding) && finding.position && finding.length && finding.width) {
        return chip_outline(finding.kind, *finding.position, finding.length->value, finding.width->value,
                            geometry.glass_outline());
    }
    if (finding.path.size() < 2 && finding.position) {
        return {*finding.position};
    }
    return finding.path;
}

void draw_mark(Canvas& canvas, const MapScale& scale, const Geometry& geometry, const MapMark& mark) {
    const Finding& finding = mark.finding;
    if (!has_place(finding)) {
        return;
    }
    std::vector<Place> places;
    for (const Point point : course_of(finding, geometry)) {
        places.push_back(scale.at(point));
    }
    const double radius = finding.diameter ? finding.diameter->value.value * scale.points_per_mm() / 2 : 0;
    if (places.size() > 1) {
        canvas.polyline(places, mark_pen(finding.ignored));
    } else if (radius > 2 * least_mark_radius) {
        canvas.circle(places[0], radius, {.outline = mark_pen(finding.ignored)});
    } else {
        canvas.circle(places[0], std::max(radius, least_mark_radius), mark_paint(finding.ignored));
    }
    if (!mark.label.empty()) {
        const double clear = 0.7 * std::max(radius, least_mark_radius) + 1.5;
        canvas.text({places.back().x + clear, std::max(places.back().y - clear, 6.0)}, mark.label,
                    {7.5, palette::ink, Align::left, true});
    }
}

void draw_key(Canvas& canvas, double left, bool any_ignored) {
    double y = map_top + 4;
    const auto entry = [&](const char* label) {
        canvas.text({left + 16, y + 2.6}, label, {});
        y += 13;
    };
    for (const auto& [paint, label] : {std::pair{active_paint, "Zone A: active area"},
                                       {viewing_paint, "Zone B: viewing area"},
                                       {glass_paint, "Zone C: outside"},
                                       {pads_paint, "Pads"}}) {
        canvas.rectangle({left, y - 4, 11, 8}, paint);
        entry(label);
    }
    canvas.circle({left + 5.5, y}, least_mark_radius, mark_paint(false));
    entry("Counted by a clause");
    if (any_ignored) {
        canvas.circle({left + 5.5, y}, least_mark_radius, mark_paint(true));
        entry("Ignored");
    }
}

}  // namespace

bool has_place(const Finding& finding) {
    return finding.col || finding.row || finding.position || !finding.path.empty();
}

Drawing defect_map(const Geometry& geometry, std::vector<MapMark> marks) {
    const MapScale scale(geometry.glass_outline());
    const Area glass = scale.area(geometry.glass_outline());
    const auto is_ignored = [](const MapMark& mark) { return mark.finding.ignored; };
    std::stable_partition(marks.begin(), marks.end(), is_ignored);  // what counts is drawn on top
    const bool any_ignored = !marks.empty() && is_ignored(marks.front());
    auto draw = [=, marks = std::move(marks)](Canvas& canvas) {
        canvas.rectangle(glass, glass_paint);
        canvas.rectangle(scale.area(geometry.pads()), pads_paint);
        canvas.rectangle(scale.area(geometry.viewing_area()), viewing_paint);
        canvas.rectangle(scale.area(geometry.active_area()), active_paint);
        for (const MapMark& mark : marks) {
            draw_mark(canvas, scale, geometry, mark);
        }
        draw_key(canvas, glass.right() + 20, any_ignored);
        draw_scale_bar(canvas, {glass.left, glass.bottom() + 11}, scale.points_per_mm());
    };
    return {full_width, std::max(glass.bottom() + 17, 90.0), std::move(draw)};
}

Drawing photo_drawing(Image image, double width, double tallest) {
    const double points_per_px = std::min(width / image.width_px, tallest / image.height_px);
    const Area area{0, 2, image.width_px * points_per_px, image.height_px * points_per_px};
    auto draw = [=, image = std::move(image)](Canvas& canvas) {
        canvas.picture(area, image);
        canvas.rectangle(area, {.outline = Pen{palette::rule, 0.5}});
    };
    return {width, area.bottom() + 3, std::move(draw)};
}

}  // namespace panelcheck::reports
