#pragma once

#include "station/console/drawing/canvas.h"
#include "station/console/state/rows.h"

namespace panelcheck::console {

/// For the mark, or its word, on a dark ground.
ImU32 colour_of(Mark mark);

/// A disc with a tick, a square with a cross, a triangle with a question mark, a diamond with an exclamation mark, and
/// so on: none needs its colour to be told from the others.
void draw_mark(Canvas& canvas, Rect square, Mark mark, ImU32 shape, ImU32 sign);
void draw_mark(Canvas& canvas, Rect square, Mark mark);

}  // namespace panelcheck::console
