#pragma once

#include <catch2/catch.hpp>

#include "tests/support/process.h"

namespace panelcheck::testing {

/// What Poppler finds in a PDF, with a form feed after each page.
inline std::string pdf_text(const std::string& path) {
    const Finished poppler = Process({"pdftotext", "-layout", "-enc", "UTF-8", path, "-"}).wait();
    CHECK(poppler.err.empty());
    REQUIRE(poppler.exit_code == 0);
    return poppler.out;
}

inline int occurrences(std::string_view text, std::string_view part) {
    int count = 0;
    for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + part.size())) {
        ++count;
    }
    return count;
}

}  // namespace panelcheck::testing
