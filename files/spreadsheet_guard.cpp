#include "files/spreadsheet_guard.h"

#include <algorithm>

#include "files/text.h"
#include "vocabulary/names.h"

namespace panelcheck {
namespace {

constexpr std::string_view numerals = "0123456789";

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
    if (text.find_first_of(numerals) == std::string_view::npos) {
        const std::string folded = folded_name(text);
        return folded == "true" || folded == "false";
    }
    if (made_of(text, numerals)) {
        constexpr std::size_t digits_shown = 11;  // Excel gives a longer number an exponent
        return (text.size() > 1 && text.front() == '0') || text.size() > digits_shown;
    }
    const bool starts_with_a_letter = text.front() == 'e' || text.front() == 'E';
    return (made_of(text, "0123456789 .,:/-+%$()eE") && !starts_with_a_letter) || names_a_month(text);
}

bool cell_needs_guard(std::string_view text) {
    // Text that begins with an apostrophe gets one too, so that a program can always take exactly one off.
    return starts_a_formula(text) || would_be_converted(text) || text.starts_with('\'');
}

/// Where the list separator is a semicolon, a line is split there, quoted or not, so a formula could start after one.
bool formula_follows(std::string_view after_semicolon) {
    const std::size_t next = after_semicolon.find_first_not_of('"');
    return next != std::string_view::npos && starts_a_formula(after_semicolon.substr(next));
}

}  // namespace

std::string guarded_for_spreadsheets(std::string text) {
    if (cell_needs_guard(text)) {
        text.insert(0, 1, '\'');
    }
    for (std::size_t at = text.find(';'); at != std::string::npos; at = text.find(';', at + 1)) {
        if (formula_follows(std::string_view(text).substr(at + 1))) {
            text.insert(at + 1, 1, '\'');
        }
    }
    return text;
}

std::string without_spreadsheet_guard(std::string text) {
    for (std::size_t at = text.find(";'"); at != std::string::npos; at = text.find(";'", at + 1)) {
        if (formula_follows(std::string_view(text).substr(at + 2))) {
            text.erase(at + 1, 1);
        }
    }
    if (text.starts_with('\'') && cell_needs_guard(std::string_view(text).substr(1))) {
        text.erase(0, 1);
    }
    return text;
}

}  // namespace panelcheck
