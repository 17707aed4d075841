#include "drivers/instruments/scpi.h"

#include <cmath>
#include <limits>

#include "drivers/instruments/reply_text.h"
#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

using namespace std::chrono_literals;

constexpr Duration timeout = 3s;
constexpr std::size_t longest_reply = 4096;

}  // namespace

Scpi::Scpi(std::string name, Connect connect, Clock& clock)
    : name_(std::move(name)), connect_(std::move(connect)), clock_(clock) {}

void Scpi::command(const std::string& text) {
    ask(text);
    port_->write("SYST:ERR?\n", timeout);
    const std::string error = answer();
    if (reply_number(error.substr(0, error.find(','))) != 0.0) {
        fail("refused '" + text + "': " + error);
    }
}

std::string Scpi::query(const std::string& text) {
    ask(text);
    return answer();
}

void Scpi::ask(const std::string& text) {
    if (!awaited_.empty()) {
        port_.reset();
    }
    awaited_ = text;
    if (!port_) {
        port_ = connect_();
        port_->write("*CLS\n", timeout);
    }
    port_->write(text + "\n", timeout);
}

std::string Scpi::answer() {
    if (!port_) {
        fail("lost its connection before it answered");
    }
    const Duration deadline = clock_.now() + timeout;
    std::string line;
    while (line.find('\n') == std::string::npos) {
        const Duration left = deadline - clock_.now();
        const std::string more = left > Duration{} ? port_->read_some(left) : "";
        if (more.empty()) {
            fail("did not answer '" + awaited_ +
                 "' in time. Check its cable, and that it is the model in the bench file");
        }
        line += more;
        if (line.size() > longest_reply) {
            fail("answered '" + awaited_ + "' with an endless line");
        }
    }
    if (line.find('\n') + 1 != line.size()) {
        fail("answered '" + awaited_ + "' with more than one line");
    }
    awaited_.clear();
    line.erase(line.find_last_not_of(" \r\n") + 1);
    line.erase(0, line.find_first_not_of(' '));
    return quotable(line);
}

double Scpi::number() {
    const std::string asked = awaited_;
    const std::string text = answer();
    const std::optional<double> value = reply_number(text);
    if (!value) {
        fail("answered '" + asked + "' with '" + text + "', which is no number");
    }
    return std::abs(*value) > 9e37 ? std::numeric_limits<double>::infinity() : *value;
}

std::string Scpi::identify(std::string_view model) {
    std::string identity = query("*IDN?");
    if (identity.find(model) == std::string::npos) {
        fail("calls itself '" + identity + "'. Check the model and the address in the bench file");
    }
    return identity;
}

void Scpi::fail(const std::string& cause) {
    port_.reset();
    awaited_.clear();
    throw StationError(name_ + " " + cause);
}

}  // namespace panelcheck::drivers
