#pragma once

#include "reports/formats/typesetter.h"

namespace panelcheck::reports {

class CairoCanvas final : public Canvas {
public:
    CairoCanvas(cairo_t* cairo, const Typesetter& typesetter) : cairo_(cairo), typesetter_(typesetter) {}

    void polyline(std::span<const Place> places, const Pen& pen) override;
    void rectangle(const Area& area, const Paint& paint) override;
    void circle(Place centre, double radius, const Paint& paint) override;
    void text(Place at, std::string_view words, const Lettering& lettering) override;
    void picture(const Area& area, const Image& image) override;

    /// Draws with its top-left corner at `corner`.
    void place(const Drawing& drawing, Place corner);
    cairo_t* cairo() const { return cairo_; }

private:
    void finish_path(const Paint& paint);

    cairo_t* cairo_;
    const Typesetter& typesetter_;
};

}  // namespace panelcheck::reports
