#pragma once

#include "reports/document/document.h"
#include "reports/trends/trends.h"

namespace panelcheck::reports {

Document trend_report(const Trends& trends);

// Its parts.

/// A row for each submission of a lot.
Sheet trend_sheet(const Trends& trends);
void set_trend_json(Document& document, const Trends& trends);

}  // namespace panelcheck::reports
