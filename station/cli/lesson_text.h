#pragma once

#include "station/calibration/lesson.h"
#include "station/cli/command.h"

namespace panelcheck::cli {

/// The result of `teach` and of `bench teach`.
void print_lesson(const Arguments& arguments, const station::Lesson& lesson);

}  // namespace panelcheck::cli
