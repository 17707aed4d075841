// MIL-STD-1916, Table I and the attributes Table II, as the modules' datasheets print them: without column R.
#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "recipes/sampling/level.h"
#include "recipes/sampling/tables.h"
#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

constexpr auto verification_levels = name_list("I", "II", "III", "IV", "V", "VI", "VII");
constexpr std::array<std::int64_t, 10> largest_lots_1916{170, 288, 544, 960, 1632, 3072, 5440, 9216, 17408, 30720};
// Letters A to E, each from level I to level VII and then column T.
constexpr std::array<std::array<int, 8>, 5> sample_sizes_1916{{{5, 12, 32, 80, 192, 512, 1280, 3072},
                                                               {6, 16, 40, 96, 256, 640, 1536, 4096},
                                                               {8, 20, 48, 128, 320, 768, 2048, 5120},
                                                               {10, 24, 64, 160, 384, 1024, 2560, 6144},
                                                               {12, 32, 80, 192, 512, 1280, 3072, 8192}}};

}  // namespace

Plan mil_1916_plan(const SamplingRule& rule, std::int64_t lot_size, Severity severity) {
    const auto* found = std::find(verification_levels.begin(), verification_levels.end(), printed_level(rule.level));
    if (found == verification_levels.end()) {
        throw InputError(fmt::format("'{}' is not a verification level of MIL-STD-1916: I to VII", rule.level));
    }
    const std::ptrdiff_t level = found - verification_levels.begin();
    const std::ptrdiff_t column =
        level + (severity == Severity::tightened ? 1 : 0) - (severity == Severity::reduced ? 1 : 0);
    if (column < 0) {
        throw InputError(
            "reduced inspection at level I needs column R of MIL-STD-1916, which panelcheck does not "
            "have. Stay on normal inspection");
    }
    const auto range =
        std::lower_bound(largest_lots_1916.begin(), largest_lots_1916.end(), lot_size) - largest_lots_1916.begin();
    const auto letter = std::clamp<std::ptrdiff_t>(range - level, 0, 4);
    const std::string code(1, static_cast<char>('A' + letter));
    return {.code = code, .plan_code = code, .n = sample_sizes_1916.at(letter).at(column), .ac = 0, .re = 1};
}

}  // namespace panelcheck
