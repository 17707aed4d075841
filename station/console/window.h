#pragma once

#include <memory>
#include <optional>

#include "station/console/state/console_state.h"

namespace panelcheck::console {

struct WindowSize {
    int width = 0;
    int height = 0;
};

/// One at a time, on the program's main thread. It must outlive the state that it wakes for.
class Window {
public:
    /// Without a size it fills the desktop. Throws InputError, naming the batch command, when there is no display, and
    /// StationError when the display has no OpenGL.
    Window(std::optional<WindowSize> size, bool full_screen);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    /// Ends the wait in turn(). Any thread may call it.
    static void wake();

    /// Waits for a key, a worker or the next frame of a running test, and draws only if there is something new.
    /// Returns whether it drew.
    bool turn(ConsoleState& state);

    /// Until it is closed or a signal comes, and the module has no power.
    void run(ConsoleState& state);

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace panelcheck::console
