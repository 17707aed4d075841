#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace panelcheck::reports {

struct Colour {
    std::uint32_t rgb = 0;
};

/// Nothing in a report is told by colour alone, so each survives a monochrome printer.
namespace palette {
constexpr Colour ink{0x1b2430};
constexpr Colour muted{0x5c6675};
constexpr Colour rule{0xc5cbd3};
constexpr Colour grid{0xe5e8ec};
constexpr Colour wash{0xf3f5f7};
constexpr Colour paper{0xffffff};
constexpr Colour accent{0x1f4e79};
constexpr Colour bar{0x7c9fc2};
constexpr Colour good{0x1c6b3c};
constexpr Colour bad{0xb0271f};
constexpr Colour caution{0x8a5a00};
}  // namespace palette

/// In printer's points from the top-left corner.
struct Place {
    double x = 0;
    double y = 0;
};

struct Area {
    double left = 0;
    double top = 0;
    double width = 0;
    double height = 0;

    double right() const { return left + width; }
    double bottom() const { return top + height; }
};

struct Pen {
    Colour colour = palette::ink;
    double width = 0.75;
    bool dashed = false;
};

struct Paint {
    std::optional<Colour> fill;
    std::optional<Pen> outline;
};

enum class Align { left, centre, right };

struct Lettering {
    double size = 7.5;
    Colour colour = palette::muted;
    Align align = Align::left;
    bool bold = false;
};

/// A PNG or JPEG file's contents.
struct Image {
    std::string bytes;
    int width_px = 0;
    int height_px = 0;

    bool is_jpeg() const { return bytes.starts_with("\xff\xd8"); }
};

/// What a chart draws on. It becomes SVG in HTML and vectors in PDF.
class Canvas {
public:
    virtual ~Canvas() = default;

    virtual void polyline(std::span<const Place> places, const Pen& pen) = 0;
    virtual void rectangle(const Area& area, const Paint& paint) = 0;
    virtual void circle(Place centre, double radius, const Paint& paint) = 0;
    /// One line, with its baseline through `at`.
    virtual void text(Place at, std::string_view words, const Lettering& lettering) = 0;
    /// Stretched over `area`.
    virtual void picture(const Area& area, const Image& image) = 0;

    void line(Place from, Place to, const Pen& pen) {
        const Place ends[] = {from, to};
        polyline(ends, pen);
    }
};

/// The width of a page's text, and of one of two or three drawings side by side.
constexpr double full_width = 495;
constexpr double drawing_gap = 15;
constexpr double half_width = (full_width - drawing_gap) / 2;
constexpr double third_width = (full_width - 2 * drawing_gap) / 3;

struct Drawing {
    double width = full_width;
    double height = 0;
    std::function<void(Canvas&)> draw;  // owns what it draws
};

}  // namespace panelcheck::reports
