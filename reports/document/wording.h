#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace panelcheck::reports {

/// Stands in a table where there is no value.
constexpr const char* no_value = "–";

/// "1,250"
std::string count_text(std::int64_t count);
/// "1 unit", "1,250 units"
std::string counted(std::int64_t count, std::string_view noun);
/// Without an exponent, and with the zeros that belong to those digits: "15.20".
std::string number_text(double value, int significant_digits = 4);
/// With as many digits as it takes not to read as a limit that it differs from.
std::string reading_text(double value, std::optional<double> min, std::optional<double> max);
/// As it would be typed: "0.65", "30".
std::string exact_text(double value);
/// From a share of 0 to 1: "97.5 %". Only none reads as 0 % and only all as 100 %.
std::string percent_text(double share);
/// From ISO 8601 in UTC: "2026-03-01 08:15 UTC".
std::string time_text(std::string_view iso_time);

/// "virtual" or "real"
std::string bench_kind_text(bool is_virtual);
/// "dead_pixel" is "Dead pixel". A name with a capital, such as "IDD_CTP", stays as it is.
std::string label_of(std::string_view name);
std::string joined(const std::vector<std::string>& parts, std::string_view between = ", ");

/// Valid UTF-8 in which control characters, and those that reorder the text around them, show as U+FFFD.
/// Line ends are kept.
std::string printable(std::string_view text);
/// Cut with an ellipsis to about `columns` Latin letters' width.
std::string shortened(std::string_view text, int columns);

}  // namespace panelcheck::reports
