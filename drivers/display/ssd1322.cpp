// Solomon Systech SSD1322 (data sheet 1.2).
// A RAM column is 4 pixels in 2 bytes. The initialisation sets nibble remap, which puts the left pixel first.

#include "drivers/display/display_chip.h"

namespace panelcheck::drivers {
namespace {

constexpr int set_column_groups = 0x15;
constexpr int set_rows = 0x75;

std::vector<ControllerCommand> open_ssd1322_window(const RamWindow& window) {
    return {command_of(set_column_groups, {window.first_column / 4, window.last_column() / 4}),
            command_of(set_rows, {window.first_row, window.last_row()})};
}

PixelPlace place_in_ssd1322(const RamWindow& window, int col, int row) {
    const int bytes_a_row = 2 * (window.last_column() / 4 - window.first_column / 4 + 1);
    const int nibble = window.first_column % 4 + col;
    return {row * bytes_a_row + nibble / 2, nibble % 2 == 0 ? 4 : 0};
}

}  // namespace

DisplayChip ssd1322_chip() {
    return {.ram_cols = 480,
            .ram_rows = 128,
            .bits_per_pixel = 4,
            .parameters_are_data = true,
            .contrast_opcode = 0xC1,
            .open_window = open_ssd1322_window,
            .write_opcode = 0x5C,
            .read_opcode = 0x5D,
            .place = place_in_ssd1322,
            .timing = {.spi_period = 100,
                       .spi_level = 20,
                       .select_setup = 20,
                       .select_hold = 10,
                       .cycle = 300,
                       .address_setup = 10,
                       .write_pulse = 60,
                       .read_pulse = 150,
                       .strobe_gap = 60}};
}

}  // namespace panelcheck::drivers
