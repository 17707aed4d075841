#include "recipes/sampling/level.h"

#include "vocabulary/names.h"

namespace panelcheck {
namespace {

std::string bare(std::string_view level) {
    std::string letters = folded_name(level);
    std::erase(letters, '_');
    return letters;
}

}  // namespace

std::string printed_level(std::string_view typed) {
    for (const std::string_view level :
         name_list("S-1", "S-2", "S-3", "S-4", "I", "II", "III", "IV", "V", "VI", "VII")) {
        if (bare(level) == bare(typed)) {
            return std::string(level);
        }
    }
    return std::string(typed);
}

}  // namespace panelcheck
