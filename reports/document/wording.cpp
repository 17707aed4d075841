#include "reports/document/wording.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <glib.h>

namespace panelcheck::reports {
namespace {

bool is_unprintable(gunichar letter) {
    const bool reorders = (letter >= 0x202a && letter <= 0x202e) || (letter >= 0x2066 && letter <= 0x2069);
    return letter != '\n' && (g_unichar_iscntrl(letter) != 0 || reorders);
}

}  // namespace

std::string count_text(std::int64_t count) {
    std::string digits = std::to_string(count);
    const std::size_t sign = count < 0 ? 1 : 0;
    for (std::size_t end = digits.size(); end > sign + 3; end -= 3) {
        digits.insert(end - 3, 1, ',');
    }
    return digits;
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count_text(count), noun, count == 1 ? "" : "s");
}

std::string number_text(double value, int significant_digits) {
    if (!std::isfinite(value)) {
        return no_value;
    }
    if (value == 0) {
        return "0";
    }
    const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value))));
    return fmt::format("{:.{}f}", value, std::clamp(significant_digits - 1 - magnitude, 0, 9));
}

std::string reading_text(double value, std::optional<double> min, std::optional<double> max) {
    int digits = 4;
    const auto mistaken_for = [&](std::optional<double> limit) {
        return limit && exact_text(*limit) != exact_text(value) &&
               number_text(*limit, digits) == number_text(value, digits);
    };
    while (digits < 10 && (mistaken_for(min) || mistaken_for(max))) {
        ++digits;
    }
    return number_text(value, digits);
}

std::string exact_text(double value) {
    return fmt::format("{:.10g}", value);
}

std::string percent_text(double share) {
    if (share <= 0 || share >= 1) {
        return fmt::format("{:.0f}\u00a0%", 100 * share);
    }
    const double from_an_end = 100 * std::min(share, 1 - share);
    const int decimals = std::max(1, static_cast<int>(std::ceil(-std::log10(from_an_end) - 1e-9)));
    return fmt::format("{:.{}f}\u00a0%", 100 * share, decimals);
}

std::string time_text(std::string_view iso_time) {
    if (iso_time.size() < 16) {
        return iso_time.empty() ? no_value : std::string(iso_time);
    }
    return fmt::format("{} {} UTC", iso_time.substr(0, 10), iso_time.substr(11, 5));
}

std::string bench_kind_text(bool is_virtual) {
    return is_virtual ? "virtual" : "real";
}

std::string label_of(std::string_view name) {
    std::string label(name);
    if (!label.empty() &&
        std::none_of(label.begin(), label.end(), [](char letter) { return g_ascii_isupper(letter); })) {
        std::replace(label.begin(), label.end(), '_', ' ');
        label[0] = g_ascii_toupper(label[0]);
    }
    return label;
}

std::string joined(const std::vector<std::string>& parts, std::string_view between) {
    std::string text;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        text.append(i == 0 ? "" : between).append(parts[i]);
    }
    return text;
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const gunichar letter = g_utf8_get_char_validated(text.data(), static_cast<gssize>(text.size()));
        const bool valid = g_unichar_validate(letter) != 0;
        const std::size_t bytes = valid ? g_unichar_to_utf8(letter, nullptr) : 1;
        if (letter == '\t') {
            shown += ' ';
        } else {
            shown += valid && !is_unprintable(letter) ? text.substr(0, bytes) : "\ufffd";
        }
        text.remove_prefix(bytes);
    }
    return shown;
}

std::string shortened(std::string_view text, int columns) {
    std::string whole = printable(text);
    int used = 0;
    for (const char* at = whole.c_str(); *at != 0; at = g_utf8_find_next_char(at, nullptr)) {
        used += g_unichar_iswide(g_utf8_get_char(at)) != 0 ? 2 : 1;
        if (used > columns) {
            return std::string(whole.c_str(), at) + "…";
        }
    }
    return whole;
}

}  // namespace panelcheck::reports
