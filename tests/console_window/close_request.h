#pragma once

#include <string>

namespace panelcheck::testing {

/// Sends WM_DELETE_WINDOW, for which Debian 12's xdotool has no command.
void ask_to_close(const std::string& display_name, unsigned long window);

}  // namespace panelcheck::testing
