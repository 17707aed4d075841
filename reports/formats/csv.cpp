#include <algorithm>
#include <cmath>

#include "files/text.h"
#include "reports/document/wording.h"
#include "reports/formats/formats.h"

namespace panelcheck::reports {
namespace {

constexpr std::string_view digits = "0123456789";

bool made_of(std::string_view text, std::string_view letters) {
    return text.find_first_not_of(letters) == std::string_view::npos;
}

bool starts_a_formula(std::string_view text) {
    text = trimmed(text);
    constexpr std::string_view starts[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    return std::any_of(std::begin(starts), std::end(starts), [&](auto start) { return text.starts_with(start); });
}

/// "MAR1" and "3-Dec" become dates.
bool names_a_month(std::string_view text) {
    const std::string folded = folded_name(text);
    const std::size_t first = folded.find_first_not_of("0123456789_/");
    if (first == std::string::npos) {
        return false;
    }
    const std::string word = folded.substr(first, folded.find_last_not_of("0123456789_/") - first + 1);
    constexpr std::string_view months[] = {"january", "february", "march",     "april",   "may",      "june",
                                           "july",    "august",   "september", "october", "november", "december"};
    return word.size() >= 3 &&
           std::any_of(std::begin(months), std::end(months), [&](auto month) { return month.starts_with(word); });
}

/// Whether a spreadsheet would take the text for a number, date or truth value and show something else.
bool would_be_converted(std::string_view text) {
    if (text.find_first_of(digits) == std::string_view::npos) {
        const std::string folded = folded_name(text);
        return folded == "true" || folded == "false";
    }
    if (made_of(text, digits)) {
        constexpr std::size_t digits_shown = 11;  // Excel gives a longer number an exponent
        return (text.size() > 1 && text.front() == '0') || text.size() > digits_shown;
    }
    const bool starts_with_a_letter = text.front() == 'e' || text.front() == 'E';
    return (made_of(text, "0123456789 .,:/-+%$()eE") && !starts_with_a_letter) || names_a_month(text);
}

std::string text_field(std::string_view raw) {
    std::string text = printable(raw);
    std::replace(text.begin(), text.end(), '\n', ' ');  // one row is one line, for readers that split lines first
    // Text that begins with an apostrophe gets one too, so that a program can always take exactly one off.
    if (starts_a_formula(text) || would_be_converted(text) || text.starts_with('\'')) {
        text.insert(0, 1, '\'');
    }
    // Where the list separator is a semicolon, a line is split there, quoted or not, so a formula could start after
    // one.
    for (std::size_t at = text.find(';'); at != std::string::npos; at = text.find(';', at + 1)) {
        const std::size_t next = text.find_first_not_of('"', at + 1);
        if (next != std::string::npos && starts_a_formula(std::string_view(text).substr(next))) {
            text.insert(at + 1, 1, '\'');
        }
    }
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
