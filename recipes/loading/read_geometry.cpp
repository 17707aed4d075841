#include <cmath>

#include <fmt/core.h>

#include "recipes/criteria/bounds.h"
#include "recipes/loading/reading.h"

namespace panelcheck {
namespace {

Extent read_extent(const TomlValue& value) {
    const TomlTable table = value.table().allow({"x", "y"});
    return {Millimetres(table["x"].number(0.001, 1000)), Millimetres(table["y"].number(0.001, 1000))};
}

/// The datasheet states the active area too, which catches a slip in any of the numbers that make it.
void check_active_area(const TomlTable& table, const Geometry& geometry) {
    if (below(geometry.pitch.x, geometry.dot.x) || below(geometry.pitch.y, geometry.dot.y)) {
        table["dot_mm"].refuse(fmt::format("a dot of {:g} x {:g} mm is larger than the pitch of {:g} x {:g} mm",
                                           geometry.dot.x.value, geometry.dot.y.value, geometry.pitch.x.value,
                                           geometry.pitch.y.value));
    }
    constexpr double printed_rounding = 0.011;
    const Extent stated = read_extent(table["active_mm"]);
    const Box made = geometry.active_area();
    if (std::abs((stated.x - made.width()).value) > printed_rounding ||
        std::abs((stated.y - made.height()).value) > printed_rounding) {
        table["active_mm"].refuse(fmt::format(
            "the geometry does not add up: {} columns and {} rows at this pitch and dot make {:.3f} x {:.3f} mm, not "
            "{:g} x {:g}",
            geometry.cols, geometry.rows, made.width().value, made.height().value, stated.x.value, stated.y.value));
    }
}

bool contains(const Box& outer, const Box& inner) {
    return at_most(outer.left, inner.left) && at_most(outer.top, inner.top) && at_most(inner.right, outer.right) &&
           at_most(inner.bottom, outer.bottom);
}

void check_layout(const TomlTable& table, const Geometry& geometry) {
    const auto require = [&](bool holds, std::string_view key, std::string_view cause) {
        if (!holds) {
            table[key].refuse(fmt::format("the geometry does not add up: {}", cause));
        }
    };
    const Box glass = geometry.glass_outline();
    require(contains(glass, geometry.active_area()), "glass_mm", "with these margins the active area is off the glass");
    require(contains(glass, geometry.viewing_area()), "viewing_margin_mm", "the viewing area runs off the glass");
    require(at_most(geometry.active_area().bottom, geometry.pads().top), "pad_depth_mm",
            "the pads run into the active area");
    require(geometry.pads().width() > Millimetres(), "pad_inset_mm", "no room is left for the pads");
    require(contains(geometry.polarizer(), geometry.active_area()), "polarizer_inset_mm",
            "the polarizer does not cover the active area");
    require(contains(glass, geometry.polarizer()), "polarizer_below_mm", "the polarizer runs off the glass");
    require(geometry.camera_pixel * 2 <= std::min(geometry.pitch.x, geometry.pitch.y), "camera_mm_per_px",
            "the camera needs at least two of its pixels for each display pixel");
}

NamedArea read_area(const TomlTable& table, const Geometry& geometry) {
    table.allow({"name", "left_mm", "top_mm", "right_mm", "bottom_mm"});
    const auto place = [&](const char* key) { return Millimetres(table[key].number(-1000, 1000)); };
    NamedArea area{read_words(table["name"]),
                   {place("left_mm"), place("top_mm"), place("right_mm"), place("bottom_mm")}};
    const Box glass = geometry.glass_outline();
    if (std::min(area.box.right, glass.right) <= std::max(area.box.left, glass.left) ||
        std::min(area.box.bottom, glass.bottom) <= std::max(area.box.top, glass.top)) {
        table.refuse(fmt::format("this area holds none of the glass, which runs from ({:g}, {:g}) to ({:g}, {:g}) mm",
                                 glass.left.value, glass.top.value, glass.right.value, glass.bottom.value));
    }
    return area;
}

}  // namespace

void read_geometry(const TomlTable& root, Recipe& recipe) {
    const TomlTable table =
        sourced(root["geometry"].table(),
                {"columns", "rows", "pitch_mm", "dot_mm", "active_mm", "glass_mm", "left_margin_mm", "top_margin_mm",
                 "viewing_margin_mm", "thickness_mm", "seal_width_mm", "pad_depth_mm", "pad_inset_mm",
                 "polarizer_inset_mm", "polarizer_below_mm", "camera_mm_per_px"},
                recipe);
    Geometry& geometry = recipe.geometry;
    geometry.cols = static_cast<int>(table["columns"].integer(8, 1024));
    geometry.rows = static_cast<int>(table["rows"].integer(8, 1024));
    geometry.pitch = read_extent(table["pitch_mm"]);
    geometry.dot = read_extent(table["dot_mm"]);
    geometry.glass = read_extent(table["glass_mm"]);
    check_active_area(table, geometry);

    const TomlValue left = table["left_margin_mm"];
    geometry.left_margin = left.is_text() && folded_name(left.text()) == "centred"
                               ? (geometry.glass.x - geometry.active_area().width()) / 2
                               : read_size(left);
    geometry.top_margin = read_size(table["top_margin_mm"]);
    if (const auto margin = table.find("viewing_margin_mm")) {
        geometry.viewing_margin = read_size(*margin);
    }
    geometry.thickness = Millimetres(table["thickness_mm"].number(0.01, 10));
    geometry.seal_width = read_size(table["seal_width_mm"]);
    geometry.pad_depth = read_size(table["pad_depth_mm"]);
    geometry.pad_inset = read_size(table["pad_inset_mm"]);
    geometry.polarizer_inset = read_size(table["polarizer_inset_mm"]);
    geometry.polarizer_below = read_size(table["polarizer_below_mm"]);
    geometry.camera_pixel = Millimetres(table["camera_mm_per_px"].number(0.001, 1));
    check_layout(table, geometry);
    for (const TomlTable& area : root.tables("not_inspected")) {
        geometry.not_inspected.push_back(read_area(area, geometry));
    }
}

}  // namespace panelcheck
