#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "drivers/clock.h"
#include "drivers/serial_port.h"

namespace panelcheck::drivers {

/// A conversation with one SCPI instrument. Whatever goes wrong throws StationError and drops the connection, so that
/// a late reply is never taken for the next one; the next call connects again.
class Scpi {
public:
    using Connect = std::function<std::unique_ptr<SerialPort>()>;

    /// `name` stands for the instrument in messages.
    Scpi(std::string name, Connect connect, Clock& clock);

    /// Sends it and checks the error queue.
    void command(const std::string& text);
    std::string query(const std::string& text);
    /// A query in two halves, for one that takes time.
    void ask(const std::string& text);
    std::string answer();
    /// The answer as a number. An overload is infinite.
    double number();
    /// The *IDN? reply, which must name `model`.
    std::string identify(std::string_view model);

    [[noreturn]] void fail(const std::string& cause);

    Clock& clock() const { return clock_; }

private:
    std::string name_;
    Connect connect_;
    Clock& clock_;
    std::unique_ptr<SerialPort> port_;
    std::string awaited_;  // the query whose answer has not been read
};

}  // namespace panelcheck::drivers
