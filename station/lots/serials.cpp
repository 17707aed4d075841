#include "station/lots/serials.h"

#include <fmt/core.h>

#include "files/text.h"
#include "station/people/typed_text.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

struct Label {
    std::optional<std::string_view> part;
    std::string_view serial;
};

constexpr std::string_view envelope = "[)>";

Label read_data_identifiers(std::string_view scan) {
    constexpr std::string_view separators = "\x1d\x1e\x04";
    Label label;
    while (!scan.empty()) {
        const std::string_view field = scan.substr(0, scan.find_first_of(separators));
        if (field.starts_with("1P")) {
            label.part = field.substr(2);
        } else if (field.starts_with('S')) {
            label.serial = field.substr(1);
        }
        scan.remove_prefix(std::min(scan.size(), field.size() + 1));
    }
    if (label.serial.empty()) {
        throw InputError("the label has no serial (field S). Check that the scanner sends the label's separators");
    }
    return label;
}

Label read_label(std::string_view scan) {
    if (scan.starts_with(envelope)) {
        return read_data_identifiers(scan);
    }
    const std::size_t split = scan.find_first_of("|;");
    return split == std::string_view::npos ? Label{std::nullopt, scan}
                                           : Label{scan.substr(0, split), scan.substr(split + 1)};
}

}  // namespace

std::string checked_serial(std::string_view serial, const Recipe& recipe) {
    std::string text = checked_serial_text(serial);
    if (!recipe.accepts_serial(text)) {
        throw InputError(fmt::format("serial '{}' does not match the pattern of {}, which is {}", text, recipe.name,
                                     recipe.serial_pattern.value_or("")));
    }
    return text;
}

std::string serial_in_scan(std::string_view scan, const Recipe& recipe) {
    const Label label = read_label(trimmed(scan));
    if (label.part && folded_name(*label.part) != folded_name(recipe.part)) {
        throw InputError(fmt::format("mixed product: this module is a {}, and the recipe is for {}. Set it aside",
                                     checked_name("part number", *label.part), recipe.part));
    }
    if (folded_name(label.serial) == folded_name(recipe.part)) {
        throw InputError("that is the part number. Scan the serial");
    }
    return checked_serial_text(label.serial);
}

std::string generated_serial(const std::string& lot, std::int64_t unit_number) {
    return fmt::format("{}-{:04}", lot, unit_number);
}

}  // namespace panelcheck::station
