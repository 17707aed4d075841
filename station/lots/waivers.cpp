#include "station/lots/waivers.h"

#include <fmt/core.h>

#include "station/people/typed_text.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {

db::BenchRecord record_of(const fixtures::BenchIdentity& bench) {
    return {bench.name, bench.is_virtual, bench.text};
}

void require_approved_waivers(const db::Database& database, const fixtures::BenchIdentity& bench) {
    if (bench.waivers.empty() || !sign_in_required(database) || db::find_waiver_approval(database, record_of(bench))) {
        return;
    }
    std::string checks;
    for (const fixtures::Waiver& waiver : bench.waivers) {
        checks += (checks.empty() ? "" : ", ") + waiver.check;
    }
    throw InputError(fmt::format(
        "bench '{}' waives {}, and no engineer has approved the bench file as it now reads ('user approve-waivers')",
        bench.name, checks));
}

void approve_waivers(db::Database& database, const Person& person, const fixtures::BenchIdentity& bench,
                     const std::string& reason) {
    if (bench.waivers.empty()) {
        throw InputError(fmt::format("bench '{}' waives nothing", bench.name));
    }
    if (!sign_in_required(database)) {
        throw InputError("this database has no users, so waivers need no approval yet");
    }
    require_engineer(database, person, "a waiver");
    db::add_waiver_approval(database, record_of(bench), person.name(), checked_reason(reason));
}

}  // namespace panelcheck::station
