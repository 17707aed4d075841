#include <algorithm>
#include <cmath>

#include "files/spreadsheet_guard.h"
#include "files/text.h"
#include "reports/document/wording.h"
#include "reports/formats/formats.h"

namespace panelcheck::reports {
namespace {

std::string text_field(std::string_view raw) {
    std::string text = printable(raw);
    std::replace(text.begin(), text.end(), '\n', ' ');  // one row is one line, for readers that split lines first
    text = guarded_for_spreadsheets(std::move(text));
    if (text.find_first_of(",;\"") == std::string::npos) {
        return text;
    }
    std::string quoted = "\"";
    for (const char letter : text) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + "\"";
}

std::string field(const SheetCell& cell) {
    return cell.number && std::isfinite(*cell.number) ? exact_text(*cell.number) : text_field(cell.text);
}

void append_row(std::string& csv, const std::vector<SheetCell>& row) {
    for (std::size_t i = 0; i < row.size(); ++i) {
        csv.append(i == 0 ? "" : ",").append(field(row[i]));
    }
    csv += "\r\n";
}

}  // namespace

std::string csv_of(const Sheet& sheet) {
    std::string csv = "\xef\xbb\xbf";  // without the byte-order mark Excel reads UTF-8 as the local code page
    append_row(csv, {sheet.columns.begin(), sheet.columns.end()});
    for (const auto& row : sheet.rows) {
        append_row(csv, row);
    }
    return csv;
}

}  // namespace panelcheck::reports
