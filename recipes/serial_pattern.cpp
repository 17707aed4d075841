#include "recipes/serial_pattern.h"

#include <regex>

#include "vocabulary/errors.h"

namespace panelcheck {

bool matches_pattern(const std::string& serial, const std::string& pattern) {
    // std::regex recurses once a letter, so long text would overflow the stack.
    constexpr std::size_t max_length = 500;
    if (pattern.size() > max_length) {
        throw InputError("the pattern is longer than 500 letters");
    }
    try {
        return std::regex_match(serial.substr(0, max_length), std::regex(pattern)) && serial.size() <= max_length;
    } catch (const std::regex_error& error) {
        throw InputError("'" + pattern + "' is not a regular expression: " + error.what());
    }
}

}  // namespace panelcheck
