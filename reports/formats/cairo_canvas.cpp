#include "reports/formats/cairo_canvas.h"

#include <algorithm>
#include <numbers>

namespace panelcheck::reports {
namespace {

cairo_status_t take_bytes(void* source, unsigned char* into, unsigned length) {
    auto& rest = *static_cast<std::string_view*>(source);
    if (rest.size() < length) {
        return CAIRO_STATUS_READ_ERROR;
    }
    std::copy_n(rest.begin(), length, into);
    rest.remove_prefix(length);
    return CAIRO_STATUS_SUCCESS;
}

cairo_surface_t* surface_of(const Image& image) {
    if (!image.is_jpeg()) {
        std::string_view rest = image.bytes;
        return cairo_image_surface_create_from_png_stream(take_bytes, &rest);
    }
    // A PDF holds a JPEG as it is, so the surface only lends it a size.
    cairo_surface_t* surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, image.width_px, image.height_px);
    void* copy = g_memdup2(image.bytes.data(), image.bytes.size());
    if (cairo_surface_set_mime_data(surface, CAIRO_MIME_TYPE_JPEG, static_cast<const unsigned char*>(copy),
                                    image.bytes.size(), g_free, copy) != CAIRO_STATUS_SUCCESS) {
        g_free(copy);
    }
    return surface;
}

}  // namespace

void CairoCanvas::polyline(std::span<const Place> places, const Pen& pen) {
    for (const Place point : places) {
        cairo_line_to(cairo_, point.x, point.y);
    }
    finish_path({.outline = pen});
}

void CairoCanvas::rectangle(const Area& area, const Paint& paint) {
    cairo_rectangle(cairo_, area.left, area.top, area.width, area.height);
    finish_path(paint);
}

void CairoCanvas::circle(Place centre, double radius, const Paint& paint) {
    cairo_arc(cairo_, centre.x, centre.y, radius, 0, 2 * std::numbers::pi);
    finish_path(paint);
}

void CairoCanvas::text(Place at, std::string_view words, const Lettering& lettering) {
    const Lines lines = typesetter_.set(words, lettering);
    lines.draw(cairo_, {at.x, at.y - lines.ascent()});
}

void CairoCanvas::picture(const Area& area, const Image& image) {
    const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(surface_of(image),
                                                                                     cairo_surface_destroy);
    if (cairo_surface_status(surface.get()) != CAIRO_STATUS_SUCCESS) {
        text({area.left + 4, area.top + 12}, "The stored picture cannot be read.", {});
        return;
    }
    cairo_save(cairo_);
    cairo_translate(cairo_, area.left, area.top);
    cairo_scale(cairo_, area.width / cairo_image_surface_get_width(surface.get()),
                area.height / cairo_image_surface_get_height(surface.get()));
    cairo_set_source_surface(cairo_, surface.get(), 0, 0);
    cairo_paint(cairo_);
    cairo_restore(cairo_);
}

void CairoCanvas::place(const Drawing& drawing, Place corner) {
    cairo_save(cairo_);
    cairo_translate(cairo_, corner.x, corner.y);
    drawing.draw(*this);
    cairo_restore(cairo_);
}

void CairoCanvas::finish_path(const Paint& paint) {
    if (paint.fill) {
        use_colour(cairo_, *paint.fill);
        cairo_fill_preserve(cairo_);
    }
    if (const auto& pen = paint.outline) {
        constexpr double dashes[] = {3, 2};
        use_colour(cairo_, pen->colour);
        cairo_set_line_width(cairo_, pen->width);
        cairo_set_line_join(cairo_, CAIRO_LINE_JOIN_ROUND);
        cairo_set_dash(cairo_, dashes, pen->dashed ? 2 : 0, 0);
        cairo_stroke_preserve(cairo_);
    }
    cairo_new_path(cairo_);
}

}  // namespace panelcheck::reports
