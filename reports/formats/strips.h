#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "reports/document/document.h"
#include "reports/formats/cairo_canvas.h"

namespace panelcheck::reports {

/// A slice of a block, as wide as the text, that a page break does not cut.
struct Strip {
    double height = 0;
    std::function<void(CairoCanvas&)> draw;  // from the origin
    double space_before = 0;                 // dropped at the top of a page
    bool keep_with_next = false;
    bool starts_page = false;
    std::shared_ptr<const Strip> continued_under;  // a table's headings, set again when this opens a page
};

std::vector<Strip> strips_of(const Block& block, const Typesetter& typesetter);

/// The document's kind and subject, which open its first page.
Strip title_strip(const Document& document, const Typesetter& typesetter);

}  // namespace panelcheck::reports
