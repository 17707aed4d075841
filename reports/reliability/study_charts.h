#pragma once

#include "reports/document/document.h"
#include "reports/reliability/study_data.h"

namespace panelcheck::reports {

/// Each unit's luminance as a share of its first, with its fitted curve. None without a reading after some hours.
std::vector<Figure> luminance_figures(const Study& study);

/// The burn-in's log, and the readings' currents as shares of the first, where there are any.
std::vector<Figure> current_figures(const Study& study);

}  // namespace panelcheck::reports
