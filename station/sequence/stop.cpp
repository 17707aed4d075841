#include "station/sequence/stop.h"

#include <array>
#include <csignal>
#include <mutex>

namespace panelcheck::station {
namespace {

constexpr std::array stopping_signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

std::atomic<bool> signal_caught = false;
std::mutex holders_mutex;
int holders = 0;
std::array<struct sigaction, stopping_signals.size()> earlier_actions;

void note_signal(int /*number*/) {
    signal_caught = true;
}

}  // namespace

bool StopRequest::requested() const {
    return requested_ || signal_caught;
}

StopOnSignals::StopOnSignals() {
    const std::lock_guard lock(holders_mutex);
    if (holders++ > 0) {
        return;
    }
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = SA_RESTART;
    for (std::size_t i = 0; i < stopping_signals.size(); ++i) {
        sigaction(stopping_signals[i], nullptr, &earlier_actions[i]);
        // Whoever ignores a hang-up, as nohup does, or a closed pipe, wants the work to go on.
        const bool always = stopping_signals[i] == SIGINT || stopping_signals[i] == SIGTERM;
        if (always || earlier_actions[i].sa_handler != SIG_IGN) {
            sigaction(stopping_signals[i], &action, nullptr);
        }
    }
}

StopOnSignals::~StopOnSignals() {
    const std::lock_guard lock(holders_mutex);
    if (--holders > 0) {
        return;
    }
    for (std::size_t i = 0; i < stopping_signals.size(); ++i) {
        sigaction(stopping_signals[i], &earlier_actions[i], nullptr);
    }
    signal_caught = false;
}

bool StopOnSignals::caught() {
    return signal_caught;
}

}  // namespace panelcheck::station
