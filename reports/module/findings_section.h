#pragma once

#include "reports/module/module_report.h"

namespace panelcheck::reports {

/// The map, the list, and the photos.
void add_findings(std::vector<Block>& blocks, const ModuleData& data);

}  // namespace panelcheck::reports
