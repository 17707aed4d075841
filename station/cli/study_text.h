#pragma once

#include "reports/reliability/study_data.h"

namespace panelcheck::cli {

std::string stresses_text(const Recipe& recipe);
/// The verdict, the units, their readings and the lifetime.
std::string study_text(const reports::Study& study);
/// One line of progress, for the reading that a unit has just had.
std::string last_reading_text(const reports::Study& study, std::size_t unit);

}  // namespace panelcheck::cli
