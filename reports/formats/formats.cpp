#include "reports/formats/formats.h"

#include <fmt/core.h>

#include "files/whole_file.h"
#include "vocabulary/errors.h"

namespace panelcheck::reports {

Format format_of(const std::filesystem::path& path) {
    const std::string suffix = folded_name(path.extension().string());
    if (suffix == ".htm") {
        return Format::html;
    }
    if (const auto format = suffix.empty() ? std::nullopt : parse_name<Format>(suffix.substr(1))) {
        return *format;
    }
    throw InputError(fmt::format("{}: a report's name must end in .html, .pdf, .csv or .json", path.string()));
}

void write_document(const Document& document, const std::filesystem::path& path) {
    switch (format_of(path)) {
        case Format::html:
            return write_whole_file(path, html_of(document));
        case Format::pdf:
            return write_whole_file(path, pdf_of(document));
        case Format::csv:
            return write_whole_file(path, csv_of(document.sheet));
        case Format::json:
            return write_whole_file(path, document.json);
    }
}

}  // namespace panelcheck::reports
