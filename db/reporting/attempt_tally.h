#pragma once

#include <map>
#include <set>
#include <span>

#include "db/database.h"

namespace panelcheck::db {

struct WaivedCheck {
    std::string check;
    std::string ground;
    Id bench = 0;
    std::int64_t attempts = 0;
};

/// What some attempts were made with, and what they left out.
struct AttemptTally {
    std::set<Id> recipes;
    std::set<Id> benches;
    std::set<std::optional<Id>> calibrations;
    std::set<std::string> persons;
    std::set<std::string> program_versions;
    std::set<std::string> buses;
    std::map<std::string, std::int64_t> not_checked;  // each sentence, with the attempts that have it
    std::vector<WaivedCheck> waived;
};

AttemptTally tally_attempts(const Database& database, std::span<const Id> attempts);

}  // namespace panelcheck::db
