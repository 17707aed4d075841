#pragma once

#include "reports/reliability/study_data.h"
#include "station/lots/recorded_test.h"
#include "station/reliability/on_off.h"

namespace panelcheck::station {

using reports::Study;

constexpr std::size_t max_study_units = 1000;
constexpr double max_study_hours = 200000;

struct StudyRequest {
    std::string name;
    std::string stress;
    std::vector<std::string> serials;
};

/// Trimmed. Throws the InputError that start_study() would in a new database.
StudyRequest checked_study_request(const StudyRequest& request, const Recipe& recipe);

/// Begins a study, or adds to it the serials that it lacks. Throws InputError if it began with another recipe, stress
/// or kind of bench. Returns its name.
std::string start_study(db::Database& database, const Person& person, const Recipe& recipe,
                        const fixtures::BenchIdentity& bench, const StudyRequest& request);

/// What a person says of a reading after the stress.
struct ReadingRequest {
    std::optional<double> hours;            // in all; by default the burn-in's, or else the sheet's
    std::optional<double> recovered_hours;  // needed on a real bench where the sheet asks for any
    bool driven_elsewhere = false;          // other equipment ran the pattern for the hours that are not logged
    bool again = false;                     // even if the unit has such a reading
};

/// When a unit's next reading would be, or nothing if it has that reading. Throws InputError for one that the record
/// contradicts, or that the unit is not ready for.
std::optional<Occasion> occasion_due(const Study& study, std::size_t unit, const ReadingRequest& request,
                                     std::chrono::system_clock::time_point now = std::chrono::system_clock::now());

/// The place of a serial among the study's units. Throws InputError when it has none.
std::size_t unit_named(const Study& study, const std::string& serial);

/// An engineer's word on a unit. A pass sets aside what has been held against it, but not a missing hour or reading.
void rule_on_unit(db::Database& database, const Person& person, const std::string& study, const std::string& serial,
                  Verdict verdict, const std::string& reason);

/// Work on one study's units at one bench. Whatever it returns has been committed.
class StudyRun {
public:
    /// `station` has the study's recipe. Throws InputError if it is the wrong kind of bench.
    StudyRun(db::Database& database, TestStation& station, const Person& person, const std::string& study);

    /// As it is recorded now.
    const Study& study() const { return study_; }

    /// A whole test. A virtual module has aged by the occasion's hours.
    RecordedTest measure(std::size_t unit, const Occasion& occasion, const Attendance& attendance,
                         const std::vector<std::string>& faults = {});

    /// Whether the unit is short of those hours. Throws InputError if it may not be burnt in.
    bool burn_in_due(std::size_t unit, double until_hours) const;
    /// Runs the on/off pattern until the unit has had `until_hours` in all, and commits each sample as it comes.
    BurnInEnd burn_in(std::size_t unit, double until_hours, const StopRequest& stop,
                      const std::function<void(const BurnInSample&)>& on_sample,
                      const std::vector<std::string>& faults = {});

private:
    void reload();

    db::Database& database_;
    TestStation& station_;
    const Person& person_;
    Study study_;
};

}  // namespace panelcheck::station
