#include "db/reporting/attempt_tally.h"

namespace panelcheck::db {

AttemptTally tally_attempts(const Database& database, std::span<const Id> attempts) {
    std::string ids;
    for (const Id attempt : attempts) {
        ids.append(ids.empty() ? "" : ",").append(std::to_string(attempt));
    }
    const auto over_attempts = [&](const std::string& columns, const char* rest) {
        return database.query("SELECT " + columns + " FROM json_each('[' || ? || ']') chosen " +
                                  "CROSS JOIN attempts a ON a.id = chosen.value " + rest,
                              ids);
    };
    AttemptTally tally;
    for (Statement row =
             over_attempts("DISTINCT recipe_id, bench_id, calibration_id, person, program_version, bus", "");
         row.next();) {
        tally.recipes.insert(row.get<Id>(0));
        tally.benches.insert(row.get<Id>(1));
        tally.calibrations.insert(row.get<std::optional<Id>>(2));
        tally.persons.insert(row.get<std::string>(3));
        tally.program_versions.insert(row.get<std::string>(4));
        tally.buses.insert(row.get<std::string>(5));
    }
    for (Statement row = over_attempts("n.text, count(DISTINCT a.id)",
                                       "CROSS JOIN not_checked n ON n.attempt_id = a.id GROUP BY 1");
         row.next();) {
        tally.not_checked[row.get<std::string>(0)] = row.get<std::int64_t>(1);
    }
    for (Statement row =
             over_attempts("g.name, g.waiver, a.bench_id, count(DISTINCT a.id)",
                           "CROSS JOIN gaps g ON g.attempt_id = a.id WHERE g.waiver IS NOT NULL GROUP BY 1, 2, 3");
         row.next();) {
        WaivedCheck& waived = tally.waived.emplace_back();
        row.read(waived.check, waived.ground, waived.bench, waived.attempts);
    }
    return tally;
}

}  // namespace panelcheck::db
