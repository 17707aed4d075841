#pragma once

#include <csignal>
#include <stdexcept>
#include <thread>

#include "tests/support/process.h"

namespace panelcheck::testing {

/// Waits far longer than any machine needs, so that only a fault makes it give up.
template <typename Condition>
bool comes_true(const Condition& met) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (!met()) {
        if (std::chrono::steady_clock::now() > deadline) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(40));
    }
    return true;
}

/// An X server of our own, on whichever display number is free, with no network port.
class VirtualDisplay {
public:
    VirtualDisplay(int width, int height)
        : server_({"Xvfb", "-displayfd", "2", "-nolisten", "tcp", "-noreset", "-screen", "0",
                   std::to_string(width) + "x" + std::to_string(height) + "x24"}) {
        // Once it is ready it writes its number on a line, among any warnings.
        const auto has_number = [this] {
            const std::string said = server_.err_so_far();
            for (std::size_t from = 0, end = 0; (end = said.find('\n', from)) != std::string::npos; from = end + 1) {
                if (end > from && said.find_first_not_of("0123456789", from) == end) {
                    name_ = ":" + said.substr(from, end - from);
                }
            }
            return !name_.empty() || said.starts_with("env:");
        };
        if (!comes_true(has_number) || name_.empty()) {
            throw std::runtime_error("Xvfb did not start: " + server_.err_so_far());
        }
    }
    /// Asked rather than killed, it removes its socket.
    ~VirtualDisplay() {
        server_.signal(SIGTERM);
        server_.wait();
    }
    VirtualDisplay(const VirtualDisplay&) = delete;
    VirtualDisplay& operator=(const VirtualDisplay&) = delete;

    const std::string& name() const { return name_; }

private:
    Process server_;
    std::string name_;
};

}  // namespace panelcheck::testing
