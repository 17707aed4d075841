#pragma once

#include <string>
#include <string_view>

#include "vocabulary/names.h"
#include "vocabulary/units.h"

namespace panelcheck::drivers {

enum class Parity { none, even, odd };
constexpr auto names_of(Parity) {
    return name_list("none", "even", "odd");
}

struct SerialFormat {
    int baud = 9600;
    int data_bits = 8;
    Parity parity = Parity::none;
    int stop_bits = 1;
};

/// A stream of bytes to an instrument: a serial line or a TCP connection. A broken one throws StationError.
class SerialPort {
public:
    virtual ~SerialPort() = default;

    /// Such as "/dev/ttyUSB0", for messages.
    virtual std::string name() const = 0;
    /// Throws StationError when not all of it has left in time.
    virtual void write(std::string_view bytes, Duration timeout) = 0;
    /// Returns as soon as anything has arrived; empty when nothing came in time.
    virtual std::string read_some(Duration timeout) = 0;
    /// Drops whatever is unread, so that a late reply is not taken for the next one.
    virtual void discard_input() = 0;
};

}  // namespace panelcheck::drivers
