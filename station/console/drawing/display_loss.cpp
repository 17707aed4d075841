#include "station/console/drawing/display_loss.h"

#include <cstdio>
#include <cstdlib>

#include <X11/Xlib.h>

namespace panelcheck::console {
namespace {

std::function<void()> before_exit;
XIOErrorHandler earlier_handler = nullptr;

int end_in_order(Display* /*display*/) {
    constexpr int station_error = 4;
    before_exit();
    std::fputs("panelcheck: the display has gone. Any test was stopped, and the lot is kept\n", stderr);
    std::_Exit(station_error);
}

}  // namespace

OnDisplayLoss::OnDisplayLoss(std::function<void()> last_act) {
    before_exit = std::move(last_act);
    earlier_handler = XSetIOErrorHandler(end_in_order);
}

OnDisplayLoss::~OnDisplayLoss() {
    XSetIOErrorHandler(earlier_handler);
    before_exit = nullptr;
}

}  // namespace panelcheck::console
