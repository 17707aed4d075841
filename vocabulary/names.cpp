#include "vocabulary/names.h"

namespace panelcheck {

std::string folded_name(std::string_view text) {
    std::string folded;
    bool after_gap = false;
    for (const char letter : text) {
        if (letter == ' ' || letter == '\t' || letter == '-' || letter == '_') {
            after_gap = !folded.empty();
            continue;
        }
        if (after_gap) {
            folded += '_';
            after_gap = false;
        }
        folded += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return folded;
}

}  // namespace panelcheck
