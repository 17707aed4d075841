#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace panelcheck {

constexpr std::size_t max_text_file_bytes = std::size_t{64} << 20U;

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark.
/// Throws InputError, naming `source`, for what is not text. For other code pages see code_page.h.
std::string decode_text(std::string_view bytes, const std::string& source);

/// The one way in for a text file that a user hands us.
std::string read_text_file(const std::filesystem::path& path);

/// Without blanks at either end, no-break and ideographic spaces included.
std::string_view trimmed(std::string_view text);

/// A finite number with a decimal point or a decimal comma; nothing for any other text.
std::optional<double> parse_decimal(std::string_view text);

}  // namespace panelcheck
