#include "drivers/display/display_chip.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

class ChipDriver final : public DisplayDriver {
public:
    ChipDriver(DisplayChip chip, const RamWindow& window, CommandDataBus& bus)
        : chip_(std::move(chip)), window_(window), bus_(bus), top_level_((1 << chip_.bits_per_pixel) - 1) {
        for (int row = 0; row < window.rows; ++row) {
            for (int col = 0; col < window.cols; ++col) {
                places_.push_back(chip_.place(window, col, row));
            }
        }
        // The last RAM column is written whole, or the pointer would not reach the next row.
        const int bytes_a_column = chip_.bits_per_pixel == 4 ? 2 : 1;
        frame_bytes_ = static_cast<std::size_t>(places_.back().byte / bytes_a_column + 1) * bytes_a_column;
    }

    void send(std::span<const ControllerCommand> commands) override { write(commands, {}); }

    void show(const Picture& picture) override {
        if (picture.cols != window_.cols || picture.rows != window_.rows) {
            throw InputError(fmt::format("a picture of {} x {} does not fit a display of {} x {}", picture.cols,
                                         picture.rows, window_.cols, window_.rows));
        }
        Bytes frame(frame_bytes_);
        for (std::size_t i = 0; i < places_.size(); ++i) {
            const int level = (picture.levels[i] * top_level_ + 127) / 255;
            frame[places_[i].byte] |= static_cast<std::uint8_t>(level << places_[i].shift);
        }
        write(opening(chip_.write_opcode), frame);
    }

    void clear() override { write(opening(chip_.write_opcode), Bytes(frame_bytes_)); }

    void set_contrast(std::uint8_t contrast) override {
        write(std::vector{command_of(chip_.contrast_opcode, {contrast})}, {});
    }

    std::optional<Picture> read_back() override {
        if (!bus_.can_read()) {
            return std::nullopt;
        }
        write(opening(chip_.read_opcode), {});
        constexpr std::size_t dummy_reads = 1;
        const Bytes frame = bus_.read_data(dummy_reads + frame_bytes_);
        Picture picture(window_.cols, window_.rows);
        for (std::size_t i = 0; i < places_.size(); ++i) {
            const int level = (frame[dummy_reads + places_[i].byte] >> places_[i].shift) & top_level_;
            picture.levels[i] = static_cast<std::uint8_t>(level * 255 / top_level_);
        }
        return picture;
    }

    int grey_levels() const override { return top_level_ + 1; }

private:
    std::vector<ControllerCommand> opening(std::optional<std::uint8_t> opcode) const {
        std::vector<ControllerCommand> commands = chip_.open_window(window_);
        if (opcode) {
            commands.push_back(command_of(*opcode));
        }
        return commands;
    }

    void write(std::span<const ControllerCommand> commands, const Bytes& pixels) {
        std::vector<Burst> bursts;
        const auto add = [&](bool data, const Bytes& bytes) {
            if (bytes.empty()) {
                return;
            }
            // Where parameters are data, each opcode stays a burst of its own, which I2C makes a transaction.
            if (bursts.empty() || bursts.back().data != data || (!data && chip_.parameters_are_data)) {
                bursts.push_back({data, {}});
            }
            bursts.back().bytes.insert(bursts.back().bytes.end(), bytes.begin(), bytes.end());
        };
        const auto add_all = [&](std::span<const ControllerCommand> list) {
            for (const ControllerCommand& command : list) {
                add(false, {command.opcode});
                add(chip_.parameters_are_data, command.parameters);
            }
        };
        if (std::exchange(cut_short_, true)) {
            add_all(chip_.filler);
        }
        add_all(commands);
        add(true, pixels);
        bus_.write(bursts);
        cut_short_ = false;
    }

    DisplayChip chip_;
    RamWindow window_;
    CommandDataBus& bus_;
    int top_level_;
    std::vector<PixelPlace> places_;
    std::size_t frame_bytes_ = 0;
    bool cut_short_ = false;
};

class I2cFraming final : public CommandDataBus {
public:
    I2cFraming(bool control_byte, I2cBus& bus, std::uint8_t address)
        : control_byte_(control_byte), bus_(bus), address_(address) {}

    void write(std::span<const Burst> bursts) override {
        constexpr std::uint8_t commands_follow = 0x00;
        constexpr std::uint8_t data_follows = 0x40;
        std::vector<I2cMessage> messages;
        for (const Burst& burst : bursts) {
            if (control_byte_) {
                messages.push_back({address_, {burst.data ? data_follows : commands_follow}});
            } else if (!burst.data || messages.empty()) {
                messages.push_back({address_, {}});
            }
            messages.back().write.insert(messages.back().write.end(), burst.bytes.begin(), burst.bytes.end());
        }
        if (!bus_.transfer(messages)) {
            throw ModuleFault(
                fmt::format("the display controller does not acknowledge at I2C address 0x{:02X}", address_));
        }
    }

private:
    bool control_byte_;
    I2cBus& bus_;
    std::uint8_t address_;
};

}  // namespace

DisplayChip display_chip(DisplayController controller, double io_volts) {
    switch (controller) {
        case DisplayController::ssd1306:
            return ssd1306_chip();
        case DisplayController::ssd1309:
            return ssd1309_chip();
        case DisplayController::ssd1322:
            return ssd1322_chip();
        case DisplayController::ld7032:
            break;
    }
    return ld7032_chip(io_volts < 2.6);
}

std::unique_ptr<DisplayDriver> make_display_driver(const DisplayChip& chip, const RamWindow& window,
                                                   CommandDataBus& bus) {
    if (std::min(window.cols, window.rows) < 1 || std::min(window.first_column, window.first_row) < 0 ||
        window.last_column() >= chip.ram_cols || window.last_row() >= chip.ram_rows) {
        throw InputError(
            fmt::format("{} x {} pixels from column {} and row {} do not fit the controller's RAM of {} x {}",
                        window.cols, window.rows, window.first_column, window.first_row, chip.ram_cols, chip.ram_rows));
    }
    return std::make_unique<ChipDriver>(chip, window, bus);
}

std::unique_ptr<CommandDataBus> frame_for_i2c(const DisplayChip& chip, I2cBus& bus, std::uint8_t address) {
    return std::make_unique<I2cFraming>(chip.i2c_control_byte, bus, address);
}

}  // namespace panelcheck::drivers
