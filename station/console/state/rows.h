#pragma once

#include <optional>
#include <vector>

#include "station/console/state/input.h"

namespace panelcheck::console {

/// Each has its own shape as well as its own colour.
enum class Mark { none, pass, fail, review, error, refused, open, scan, ask, busy };

struct Row {
    std::string title;
    std::string value;   // at the right of the title
    std::string detail;  // below them, in as many lines as it takes
    Mark mark = Mark::none;
    bool is_heading = false;
};

inline Row heading(std::string title) {
    return {.title = std::move(title), .is_heading = true};
}

/// A list that may be longer than its place on the screen.
struct Rows {
    std::vector<Row> rows;
    std::optional<std::size_t> selected;
    std::size_t first = 0;   // the topmost that is shown; drawing keeps it within reason
    bool following = false;  // drawing must bring the selected row into view

    void select(std::size_t place);
    /// To the next row that is not a heading, round the ends.
    void step(bool forward);
    void scroll(int by);
    /// Scrolls for Page Up and Page Down.
    void page(Key key);
};

}  // namespace panelcheck::console
