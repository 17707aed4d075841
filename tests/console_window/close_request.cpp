// Compiled alone: X11 takes common words for its macros.
#include "tests/console_window/close_request.h"

#include <stdexcept>

#include <X11/Xlib.h>

namespace panelcheck::testing {

void ask_to_close(const std::string& display_name, unsigned long window) {
    Display* display = XOpenDisplay(display_name.c_str());
    if (display == nullptr) {
        throw std::runtime_error("cannot open the display " + display_name);
    }
    XEvent event{};
    event.xclient.type = ClientMessage;
    event.xclient.window = window;
    event.xclient.message_type = XInternAtom(display, "WM_PROTOCOLS", False);
    event.xclient.format = 32;
    event.xclient.data.l[0] = static_cast<long>(XInternAtom(display, "WM_DELETE_WINDOW", False));
    XSendEvent(display, window, False, NoEventMask, &event);
    XCloseDisplay(display);
}

}  // namespace panelcheck::testing
