#pragma once

#include <vector>

#include "station/console/state/input.h"

namespace panelcheck::console {

/// Turns GLFW's events into inputs, and keeps every one in order. ImGui 1.86 keeps only which keys are down at each
/// frame, which would lose the Enter between two scans.
class Keyboard {
public:
    void on_key(int key, int action, int modifiers);
    void on_character(unsigned int character);
    void add(Key key, std::string text = "");
    std::vector<Input> take();

private:
    void on_control_key(int key);

    std::vector<Input> inputs_;
    bool repeating_ = false;
};

}  // namespace panelcheck::console
