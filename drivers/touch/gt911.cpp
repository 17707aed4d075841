// Goodix GT911. The reset times and the register map are the ones that the Linux and Zephyr drivers agree on.

#include <fmt/core.h>

#include "drivers/touch/touch_chips.h"
#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

using namespace std::chrono_literals;

constexpr std::uint8_t address_with_interrupt_low = 0x5D;
constexpr std::uint8_t address_with_interrupt_high = 0x14;
constexpr std::uint8_t register_page = 0x81;
constexpr std::uint8_t product_register = 0x40;
constexpr std::uint8_t status_register = 0x4E;
constexpr std::uint8_t report_ready = 0x80;

int little_endian(const Bytes& bytes, std::size_t at) {
    return bytes[at] | bytes[at + 1] << 8;
}

class Gt911 final : public TouchDriver {
public:
    explicit Gt911(const TouchWiring& wiring) : wiring_(wiring) {}

    void reset() override {
        wiring_.reset.set(Level::low);
        wiring_.clock.wait(10ms);
        wiring_.interrupt.set(wiring_.address == address_with_interrupt_high ? Level::high : Level::low);
        wiring_.clock.wait(100us);
        wiring_.reset.set(Level::high);
        wiring_.clock.wait(5ms);
        wiring_.interrupt.set(Level::low);
        wiring_.clock.wait(50ms);
        wiring_.interrupt.set(Level::floating);  // from now on the chip drives it
        finger_.reset();
    }

    std::optional<TouchPoint> identify() override {
        const Bytes id = read(product_register, 10);
        if (id[0] != '9' || id[1] != '1' || id[2] != '1' || id[3] != 0) {
            throw ModuleFault(
                fmt::format("the chip at I2C address 0x{:02X} is no GT911: register 8140 reads {:02X} {:02X} {:02X} "
                            "{:02X}, not 39 31 31 00",
                            wiring_.address, id[0], id[1], id[2], id[3]));
        }
        // A chip without a configuration reads 0.
        const TouchPoint range{little_endian(id, 6), little_endian(id, 8)};
        return range.x > 0 && range.y > 0 ? std::optional(range) : std::nullopt;
    }

    // Between two reports the last one still holds.
    std::optional<TouchPoint> poll() override {
        const Bytes report = read(status_register, 6);
        if ((report[0] & report_ready) != 0) {
            const int count = report[0] & 0x0F;
            finger_.reset();
            if (count >= 1 && count <= 5) {
                finger_ = TouchPoint{little_endian(report, 2), little_endian(report, 4)};
            }
            wiring_.exchange("GT911", {register_page, status_register, 0x00}, 0);
        }
        return finger_;
    }

private:
    Bytes read(std::uint8_t first, std::size_t count) const {
        return wiring_.exchange("GT911", {register_page, first}, count);
    }

    TouchWiring wiring_;

    std::optional<TouchPoint> finger_;
};

}  // namespace

std::unique_ptr<TouchDriver> make_gt911(const TouchWiring& wiring) {
    if (wiring.address != address_with_interrupt_low && wiring.address != address_with_interrupt_high) {
        throw InputError(fmt::format("a GT911 answers at I2C address 0x5D or 0x14, not at 0x{:02X}", wiring.address));
    }
    return std::make_unique<Gt911>(wiring);
}

}  // namespace panelcheck::drivers
