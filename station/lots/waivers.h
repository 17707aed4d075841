#pragma once

#include "db/setup_records.h"
#include "fixtures/bench.h"
#include "station/people/people.h"

namespace panelcheck::station {

db::BenchRecord record_of(const fixtures::BenchIdentity& bench);

/// Once any user exists, a bench file with waivers may be used only after an engineer has approved its exact text.
/// Throws InputError otherwise.
void require_approved_waivers(const db::Database& database, const fixtures::BenchIdentity& bench);
void approve_waivers(db::Database& database, const Person& person, const fixtures::BenchIdentity& bench,
                     const std::string& reason);

}  // namespace panelcheck::station
