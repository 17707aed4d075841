// MIL-STD-105E, Table I and the single-sampling Tables II-A, II-B and II-C.
// Those three are diagonal: a row's number plus an AQL's number fixes the cell.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include "recipes/sampling/level.h"
#include "recipes/sampling/tables.h"
#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

constexpr std::string_view letters = "ABCDEFGHJKLMNPQRS";
constexpr int row_a = 0;
constexpr int row_b = 1;
constexpr int row_e = 4;
constexpr int row_r = 15;
constexpr std::array sample_sizes{2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150};
constexpr std::array<double, 26> aqls{0.010, 0.015, 0.025, 0.040, 0.065, 0.10, 0.15, 0.25, 0.40, 0.65, 1.0, 1.5, 2.5,
                                      4.0,   6.5,   10,    15,    25,    40,   65,   100,  150,  250,  400, 650, 1000};
constexpr std::array<std::int64_t, 14> largest_lots{8,   15,   25,   50,    90,    150,    280,
                                                    500, 1200, 3200, 10000, 35000, 150000, 500000};

struct Level {
    std::string_view name;
    std::string_view letter_by_lot;
};
constexpr std::array<Level, 7> levels{{{"S-1", "AAAABBBBCCCCDDD"},
                                       {"S-2", "AAABBBCCCDDDEEE"},
                                       {"S-3", "AABBCCDDEEFFGGH"},
                                       {"S-4", "AABCCDEEFGGHJJK"},
                                       {"I", "AABCCDEFGHJKLMN"},
                                       {"II", "ABCDEFGHJKLMNPQ"},
                                       {"III", "BCDEFGHJKLMNPQR"}}};

struct Numbers {
    int ac = 0;
    int re = 1;
};

// By diagonal, from the first one past the arrows that follow 0/1.
constexpr std::array normal_ac{1, 2, 3, 5, 7, 10, 14, 21, 30, 44};
constexpr std::array tightened_ac{1, 2, 3, 5, 8, 12, 18, 27, 41};
constexpr std::array<Numbers, 10> reduced{
    {{0, 2}, {1, 3}, {1, 4}, {2, 5}, {3, 6}, {5, 8}, {7, 10}, {10, 13}, {14, 17}, {21, 24}}};
constexpr std::array<Numbers, 10> reduced_row_b{
    {{0, 2}, {1, 3}, {2, 4}, {3, 5}, {5, 6}, {7, 8}, {10, 11}, {14, 15}, {21, 22}, {30, 31}}};

int zero_diagonal(Severity severity) {
    return severity == Severity::tightened ? 15 : 14;
}

/// Nothing where the table has an arrow.
std::optional<Numbers> cell(int row, int column, Severity severity) {
    const int diagonal = row + column;
    if (diagonal == zero_diagonal(severity) && !(severity == Severity::tightened && row == row_a)) {
        return Numbers{0, 1};
    }
    const int step = diagonal - zero_diagonal(severity) - 3;
    if (step < 0 || diagonal > (row <= row_e ? 26 : 24)) {
        return std::nullopt;
    }
    if (severity == Severity::reduced && row != row_a) {
        return (row == row_b ? reduced_row_b : reduced).at(step);
    }
    const int ac = severity == Severity::tightened ? tightened_ac.at(step) : normal_ac.at(step);
    return Numbers{ac, ac + 1};
}

bool arrow_points_up(int row, int column, Severity severity) {
    const int past_zero = row + column - zero_diagonal(severity);
    const bool no_plan_below = row == row_r && column == 1;
    return past_zero > 2 || no_plan_below || (past_zero == 1 && severity != Severity::tightened && row != row_a);
}

int row_of(const std::string& level, std::int64_t lot_size) {
    const std::string name = printed_level(level);
    const auto* found = std::find_if(levels.begin(), levels.end(), [&](const Level& it) { return it.name == name; });
    if (found == levels.end()) {
        throw InputError(fmt::format("'{}' is not a level of MIL-STD-105E: S-1, S-2, S-3, S-4, I, II or III", level));
    }
    const auto range = std::lower_bound(largest_lots.begin(), largest_lots.end(), lot_size) - largest_lots.begin();
    return static_cast<int>(letters.find(found->letter_by_lot[range]));
}

int column_of(double aql) {
    const auto* found = std::find_if(aqls.begin(), aqls.end(), [&](double it) { return std::abs(it - aql) < 1e-9; });
    if (found == aqls.end()) {
        std::string list;
        for (const double known : aqls) {
            list += fmt::format("{}{:g}", list.empty() ? "" : ", ", known);
        }
        throw InputError(fmt::format("{:g} is not an AQL of MIL-STD-105E: {}", aql, list));
    }
    return static_cast<int>(found - aqls.begin());
}

}  // namespace

Plan mil_105e_plan(const SamplingRule& rule, std::int64_t lot_size, Severity severity) {
    const int column = column_of(rule.aql);
    const int lot_row = row_of(rule.level, lot_size);
    const int direction = arrow_points_up(lot_row, column, severity) ? -1 : 1;
    for (int row = lot_row;; row += direction) {
        if (const auto numbers = cell(row, column, severity)) {
            // A reduced sample is that of two rows up.
            const int size_row = severity == Severity::reduced ? std::max(row - 2, row_a) : row;
            return {.code = std::string(1, letters.at(lot_row)),
                    .plan_code = std::string(1, letters.at(row)),
                    .n = sample_sizes.at(size_row),
                    .ac = numbers->ac,
                    .re = numbers->re};
        }
    }
}

}  // namespace panelcheck
