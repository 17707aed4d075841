#include "tests/support/spellings.h"

#include <algorithm>
#include <cctype>
#include <sstream>
#include <stdexcept>

#include <iconv.h>

namespace panelcheck::testing {
namespace {

std::string encoded(std::string text, const char* encoding) {
    std::string bytes(text.size() * 4, '\0');
    char* from = text.data();
    char* to = bytes.data();
    std::size_t unread = text.size();
    std::size_t room = bytes.size();
    iconv_t converter = iconv_open(encoding, "UTF-8");
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    if (unread != 0) {
        throw std::runtime_error(std::string("the sample does not fit ") + encoding);
    }
    return bytes.substr(0, bytes.size() - room);
}

std::string swapped(std::string text, char from, char to) {
    std::replace(text.begin(), text.end(), from, to);
    return text;
}

std::string upper_up_to(std::string text, std::size_t end) {
    std::transform(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(end), text.begin(),
                   [](unsigned char letter) { return std::toupper(letter); });
    return text;
}

template <typename Change>
std::string by_line(const std::string& text, Change change) {
    std::string result;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        result += change(line) + "\n";
    }
    return result;
}

/// Where the key of a plain `key = value` line ends; zero for any other line.
std::size_t key_end(const std::string& line) {
    const std::size_t end = line.find(" = ");
    return end != std::string::npos && line.find_first_of(" {\"#") == end ? end : 0;
}

/// But for a number such as 1,250, which is refused as ambiguous.
std::string with_decimal_commas(std::string line) {
    for (std::size_t at = line.find("= "); at != std::string::npos; at = line.find("= ", at + 1)) {
        const std::size_t point = line.find_first_not_of("0123456789", at + 2);
        if (point != std::string::npos && point > at + 2 && line[point] == '.') {
            const std::size_t end = std::min(line.find_first_not_of("0123456789", point + 1), line.size());
            line[point] = end - point == 4 && line[at + 2] != '0' ? '.' : ',';
        }
    }
    return line;
}

}  // namespace

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    std::size_t at = text.find(from);
    if (at == std::string::npos) {
        throw std::runtime_error("the text has no '" + std::string(from) + "'");
    }
    for (; at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

std::vector<Spelling> text_spellings(const std::string& text) {
    const std::string marked = "\uFEFF" + text;
    const std::string windows = replaced(text, "\n", "\r\n");
    return {{"as it is", text},
            {"byte-order mark", marked},
            {"UTF-16LE", encoded("\uFEFF" + windows, "UTF-16LE")},
            {"UTF-16BE", encoded(marked, "UTF-16BE")},
            {"UTF-16 without a mark", encoded(text, "UTF-16LE")},
            {"UTF-32", encoded(marked, "UTF-32LE")},
            {"Windows-1252", encoded(windows, "Windows-1252")},
            {"CRLF", windows},
            {"CR", swapped(text, '\n', '\r')},
            {"no last line end", text.substr(0, text.size() - 1)},
            {"empty rows", "\n \n" + replaced(text, "\n", "\n\n")}};
}

std::vector<Spelling> csv_spellings(const std::string& text) {
    std::vector<Spelling> spellings = text_spellings(text);
    const std::string semicolons = swapped(text, ',', ';');
    const auto quoted = [](const std::string& line) { return '"' + replaced(line + ",", ",", "\",\"") + '"'; };
    spellings.insert(
        spellings.end(),
        {{"semicolons", semicolons},
         {"tabs", swapped(text, ',', '\t')},
         {"decimal commas", swapped(semicolons, '.', ',')},
         {"quoted decimal commas", swapped(by_line(text, quoted), '.', ',')},
         {"blanks", by_line(text, [](const std::string& line) { return replaced(line + ",", ",", " , "); })},
         {"upper-case header", upper_up_to(text, text.find('\n'))},
         {"title", "Incoming inspection, line 2\n,,\n" + text},
         {"separator hint", "sep=;\n" + semicolons},
         {"rows of separators", replaced(text, "\n", "\n,\n")}});
    return spellings;
}

std::vector<Spelling> toml_spellings(const std::string& text) {
    std::vector<Spelling> spellings = text_spellings(text);
    const auto upper_key = [](const std::string& line) {
        return upper_up_to(line, line.starts_with('[') ? line.find(']') : key_end(line));
    };
    const auto tabbed = [](std::string line) {
        return key_end(line) > 0 ? "\t" + line.replace(key_end(line), 3, "\t=\t") : line;
    };
    const auto closed = [](const std::string& line) {
        return key_end(line) > 0 && !line.ends_with('[') ? line + ";" : line;
    };
    spellings.insert(spellings.end(), {{"upper-case keys", by_line(text, upper_key)},
                                       {"tabs", by_line(text, tabbed)},
                                       {"semicolons", by_line(text, closed)},
                                       {"decimal commas", by_line(text, with_decimal_commas)},
                                       {"title", "Line 2, second shift\n\n" + text}});
    return spellings;
}

}  // namespace panelcheck::testing
