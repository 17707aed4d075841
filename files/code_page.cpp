#include "files/code_page.h"

namespace panelcheck {
namespace {

constexpr std::string_view unknown_letter = "\uFFFD";

}  // namespace

bool looks_western(std::string_view bytes) {
    int run = 0;
    unsigned char previous = 0;
    for (const char letter : bytes) {
        const auto byte = static_cast<unsigned char>(letter);
        // Western text has its accented letters one or two at a time; Chinese, Japanese or Cyrillic has them in runs.
        run = byte >= 0x80 && byte != 0xA0 ? run + 1 : 0;
        const bool accent_in_utf8 = (previous == 0xC2 || previous == 0xC3) && byte >= 0x80 && byte < 0xC0;
        const bool unassigned = byte == 0x81 || byte == 0x8D || byte == 0x8F || byte == 0x90 || byte == 0x9D;
        if (run == 3 || accent_in_utf8 || unassigned) {
            return false;
        }
        previous = byte;
    }
    return true;
}

std::string with_unknown_letters_marked(std::string_view bytes) {
    std::string text;
    for (const char letter : bytes) {
        text += static_cast<unsigned char>(letter) < 0x80 ? std::string_view(&letter, 1) : unknown_letter;
    }
    return text;
}

bool has_unknown_letters(std::string_view text) {
    return text.find(unknown_letter) != std::string_view::npos;
}

}  // namespace panelcheck
