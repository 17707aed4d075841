#include "station/console/state/rows.h"

#include <algorithm>

namespace panelcheck::console {

void Rows::select(std::size_t place) {
    selected = place;
    following = true;
}

void Rows::step(bool forward) {
    std::size_t place = selected.value_or(forward ? rows.size() - 1 : 0);
    for (std::size_t tries = 0; tries < rows.size(); ++tries) {
        place = stepped(place, forward, rows.size());
        if (!rows[place].is_heading) {
            return select(place);
        }
    }
}

void Rows::scroll(int by) {
    first = std::max<std::ptrdiff_t>(0, std::min(static_cast<std::ptrdiff_t>(first) + by, std::ssize(rows) - 1));
}

void Rows::page(Key key) {
    constexpr int rows_a_page = 4;  // as many of the tallest as any list shows
    if (key == Key::page_up || key == Key::page_down) {
        scroll(key == Key::page_down ? rows_a_page : -rows_a_page);
    }
}

}  // namespace panelcheck::console
