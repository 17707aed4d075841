#pragma once

#include <functional>

namespace panelcheck::console {

/// When the X server goes, as at a log-out, Xlib ends the program without unwinding it. While one of these lives,
/// `last_act` is done first, and the exit code is that of a station error.
class OnDisplayLoss {
public:
    explicit OnDisplayLoss(std::function<void()> last_act);
    ~OnDisplayLoss();
    OnDisplayLoss(const OnDisplayLoss&) = delete;
    OnDisplayLoss& operator=(const OnDisplayLoss&) = delete;
};

}  // namespace panelcheck::console
