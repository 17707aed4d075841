#pragma once

#include <cstdint>
#include <vector>

#include "vocabulary/names.h"

namespace panelcheck {

enum class Bus { spi4, spi3, i2c, parallel_8080, parallel_6800 };
constexpr auto names_of(Bus) {
    return name_list("spi4", "spi3", "i2c", "8080", "6800");
}

enum class DisplayController { ssd1306, ssd1309, ssd1322, ld7032 };
constexpr auto names_of(DisplayController) {
    return name_list("SSD1306", "SSD1309", "SSD1322", "LD7032");
}

enum class TouchController { ft6336u, gt911 };
constexpr auto names_of(TouchController) {
    return name_list("FT6336U", "GT911");
}

struct ControllerCommand {
    std::uint8_t opcode = 0;
    std::vector<std::uint8_t> parameters;

    bool operator==(const ControllerCommand&) const = default;
};

/// What a display shows as a viewer sees it: one byte a pixel, row by row, 0 dark and 255 fully lit.
struct Picture {
    int cols = 0;
    int rows = 0;
    std::vector<std::uint8_t> levels;

    Picture() = default;
    Picture(int col_count, int row_count, std::uint8_t level = 0)
        : cols(col_count), rows(row_count), levels(static_cast<std::size_t>(col_count) * row_count, level) {}

    std::uint8_t& at(int col, int row) { return levels[static_cast<std::size_t>(row) * cols + col]; }
    std::uint8_t at(int col, int row) const { return levels[static_cast<std::size_t>(row) * cols + col]; }
    bool operator==(const Picture&) const = default;
};

/// Which of the fixture's lights is on while a frame is taken.
enum class Light { none, bright_field, dark_field };
constexpr auto names_of(Light) {
    return name_list("none", "bright_field", "dark_field");
}

}  // namespace panelcheck
