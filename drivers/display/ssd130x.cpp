// Solomon Systech SSD1306 (data sheet 1.5) and SSD1309 (data sheet 1.1).
// RAM is 8 pages of 128 bytes; a byte is 8 rows of one column, bit 0 on top.

#include "drivers/display/display_chip.h"

namespace panelcheck::drivers {
namespace {

constexpr int set_addressing = 0x20;
constexpr int horizontal = 0x00;
constexpr int set_columns = 0x21;
constexpr int set_pages = 0x22;
constexpr int no_operation = 0xE3;
constexpr int most_parameters = 7;

// Horizontal addressing takes a whole frame in one burst, whichever mode the initialisation chose.
std::vector<ControllerCommand> open_ssd130x_window(const RamWindow& window) {
    return {command_of(set_addressing, {horizontal}),
            command_of(set_columns, {window.first_column, window.last_column()}),
            command_of(set_pages, {window.first_row / 8, window.last_row() / 8})};
}

PixelPlace place_in_ssd130x(const RamWindow& window, int col, int row) {
    const int line = window.first_row % 8 + row;
    return {line / 8 * window.cols + col, line % 8};
}

}  // namespace

DisplayChip ssd1306_chip() {
    return {.ram_cols = 128,
            .ram_rows = 64,
            .i2c_control_byte = true,
            .contrast_opcode = 0x81,
            .filler = std::vector(most_parameters, command_of(no_operation)),
            .open_window = open_ssd130x_window,
            .place = place_in_ssd130x,
            .timing = {.spi_period = 100,
                       .spi_level = 20,
                       .select_setup = 20,
                       .select_hold = 10,
                       .cycle = 300,
                       .address_setup = 10,
                       .write_pulse = 60,
                       .read_pulse = 140,
                       .strobe_gap = 60}};
}

DisplayChip ssd1309_chip() {
    DisplayChip chip = ssd1306_chip();
    chip.timing.spi_level = 50;
    chip.timing.select_hold = 50;
    chip.timing.address_setup = 20;
    return chip;
}

}  // namespace panelcheck::drivers
