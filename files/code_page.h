#pragma once

#include <string>
#include <string_view>

namespace panelcheck {

// A file does not say which code page it is in. Where that cannot be told, its ASCII is still certain, so the rest is
// marked and only a value that holds a mark is refused: a title, a note or a comment in Chinese does no harm.

/// For bytes that are not valid UTF-8: whether they look like Western text in Windows-1252.
bool looks_western(std::string_view bytes);

/// With U+FFFD for each byte outside ASCII.
std::string with_unknown_letters_marked(std::string_view bytes);

bool has_unknown_letters(std::string_view text);

constexpr const char* unknown_letters_cause =
    "has letters in a code page that cannot be told from the file. Save the file as UTF-8; in Excel that is 'CSV "
    "UTF-8'";

}  // namespace panelcheck
