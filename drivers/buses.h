#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

namespace panelcheck::drivers {

// A call returns once the wire has carried it. A broken link throws StationError.

using Bytes = std::vector<std::uint8_t>;

/// START, the address and `write`; then, if `read_count` is not 0, a repeated START and that many bytes; STOP.
struct I2cMessage {
    std::uint8_t address = 0;  // 7 bits
    Bytes write;
    std::size_t read_count = 0;
};

class I2cBus {
public:
    virtual ~I2cBus() = default;

    /// All that was read, in order; nothing when any byte was not acknowledged.
    [[nodiscard]] virtual std::optional<Bytes> transfer(std::span<const I2cMessage> messages) = 0;
};

/// Bytes that go with one level of the D/C line.
struct Burst {
    bool data = false;
    Bytes bytes;
};

/// A bus with a D/C line or bit: either SPI, 8080 or 6800.
class CommandDataBus {
public:
    virtual ~CommandDataBus() = default;

    /// The chip stays selected from the first burst to the last.
    virtual void write(std::span<const Burst> bursts) = 0;
    virtual bool can_read() const { return false; }
    /// Read cycles with D/C high.
    virtual Bytes read_data(std::size_t /*count*/) { throw std::logic_error("this bus only writes"); }
};

enum class Level { low, high, floating };

class OutputPin {
public:
    virtual ~OutputPin() = default;

    virtual void set(Level level) = 0;
};

}  // namespace panelcheck::drivers
