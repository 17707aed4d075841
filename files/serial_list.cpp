#include "files/serial_list.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include <fmt/core.h>

#include "files/code_page.h"
#include "files/csv.h"
#include "files/spreadsheet_guard.h"
#include "files/text.h"
#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

constexpr std::array<std::string_view, 8> serial_headings{
    "serial", "serials", "serial_number", "serial_numbers", "serialnumber", "serial_no", "sn", "s_n"};

struct ListedSerial {
    int line = 0;
    std::string serial;
};

std::vector<ListedSerial> from_table(const CsvTable& table, const std::string& source) {
    const auto heading =
        std::find_first_of(serial_headings.begin(), serial_headings.end(), table.columns.begin(), table.columns.end());
    if (std::count(table.columns.begin(), table.columns.end(), *heading) > 1) {
        throw InputError(fmt::format("{}:{}: two columns are headed '{}'", source, table.header_line, *heading));
    }
    const std::size_t column = table.column(*heading).value_or(0);
    std::vector<ListedSerial> listed;
    for (const CsvRow& row : table.rows) {
        if (row.cells[column].empty()) {
            throw InputError(fmt::format("{}:{}: the row has no serial", source, row.line));
        }
        listed.push_back({row.line, without_spreadsheet_guard(row.cells[column])});
    }
    return listed;
}

std::string_view without_padding(std::string_view line) {
    const std::size_t last = line.find_last_not_of(",;\t ");
    line = trimmed(line.substr(0, last == std::string_view::npos ? 0 : last + 1));
    if (line.size() >= 2 && line.starts_with('"') && line.ends_with('"')) {
        line = trimmed(line.substr(1, line.size() - 2));
    }
    return line;
}

bool has_blank(const ListedSerial& entry) {
    return entry.serial.find(' ') != std::string::npos;
}

std::vector<ListedSerial> from_lines(std::string_view text, const std::string& source) {
    std::vector<ListedSerial> listed;
    for (int number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (const std::string_view serial = without_padding(line); !serial.empty() && !serial.starts_with("```")) {
            listed.push_back({number, std::string(serial)});
        }
    }
    for (const ListedSerial& entry : listed) {
        if (entry.serial.find_first_of(",;\t") != std::string::npos) {
            throw InputError(
                fmt::format("{}:{}: several columns, and none is headed 'serial'. Add that heading, or "
                            "list one serial a line",
                            source, entry.line));
        }
    }
    if (listed.size() > 1 && has_blank(listed.front()) && !has_blank(listed.back())) {
        throw InputError(
            fmt::format("{}:{}: '{}' could be a title or a serial. Put a line that says 'serial' above "
                        "the first serial",
                        source, listed.front().line, listed.front().serial));
    }
    return listed;
}

/// Such as 1.23457E+11, which a spreadsheet makes of a long number.
bool rounded_by_spreadsheet(std::string_view serial) {
    const std::size_t exponent = serial.find("E+");
    return exponent != std::string_view::npos && parse_decimal(serial).has_value();
}

}  // namespace

std::vector<std::string> parse_serial_list(std::string_view text, const std::string& source) {
    const std::optional<CsvTable> table = parse_csv(text, serial_headings, source);
    std::vector<std::string> serials;
    std::unordered_map<std::string, int> first_line;
    for (ListedSerial& entry : table ? from_table(*table, source) : from_lines(text, source)) {
        if (has_unknown_letters(entry.serial)) {
            throw InputError(fmt::format("{}:{}: the serial {}", source, entry.line, unknown_letters_cause));
        }
        if (rounded_by_spreadsheet(entry.serial)) {
            throw InputError(
                fmt::format("{}:{}: '{}' is a number that a spreadsheet has rounded. Format the column as "
                            "text and export it again",
                            source, entry.line, entry.serial));
        }
        if (const auto [earlier, fresh] = first_line.emplace(entry.serial, entry.line); !fresh) {
            throw InputError(fmt::format("{}:{}: serial '{}' is a duplicate of line {}", source, entry.line,
                                         entry.serial, earlier->second));
        }
        serials.push_back(std::move(entry.serial));
    }
    if (serials.empty()) {
        throw InputError(source + ": lists no serial");
    }
    return serials;
}

}  // namespace panelcheck
