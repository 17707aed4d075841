#include "station/lots/lot_run.h"

#include <algorithm>

#include <fmt/core.h>

#include "db/digest.h"
#include "db/recording.h"
#include "files/text.h"
#include "fixtures/ports/ports.h"
#include "station/lots/serials.h"
#include "station/lots/submission.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

void refuse_duplicate(const db::Database& database, db::Id lot, const std::string& serial) {
    const auto unit = db::find_unit(database, serial);
    if (!unit) {
        return;
    }
    const auto earlier = std::ranges::find(unit->attempts, std::optional(lot), &db::AttemptSummary::lot_id);
    if (earlier != unit->attempts.end()) {
        throw InputError(fmt::format("duplicate: '{}' was tested in this lot already, as number {} of the draw", serial,
                                     earlier->position.value_or(0)));
    }
}

}  // namespace

LotRun::LotRun(db::Database& database, TestStation& station, Person person, db::Id lot)
    : database_(database), station_(station), person_(std::move(person)), lot_(lot) {
    require_same_setup(database_, summary(), station_.recipe(), station_.identity().is_virtual);
}

db::LotSummary LotRun::summary() const {
    return db::load_lot_summary(database_, lot_);
}

std::vector<db::ClassCount> LotRun::counts() const {
    return db::class_counts(database_, lot_);
}

std::vector<db::AttemptSummary> LotRun::open_reviews() const {
    return db::open_reviews(database_, lot_);
}

std::vector<ChecklistItem> LotRun::room_checks_due() const {
    const std::vector<db::RoomCheck> checks = db::room_checks(database_, lot_);
    std::vector<ChecklistItem> due = station_.recipe().checklist;
    std::erase_if(due, [&checks](const ChecklistItem& item) {
        const auto last = std::find_if(checks.rbegin(), checks.rend(),
                                       [&item](const db::RoomCheck& check) { return check.item == item.id; });
        return !item.once_a_lot || (last != checks.rend() && last->good);
    });
    return due;
}

void LotRun::record_room_check(const std::vector<ChecklistAnswer>& answers) {
    db::Transaction transaction(database_);
    require_user(database_, person_, "the room check");
    for (const ChecklistItem& item : room_checks_due()) {
        if (const auto answer = std::ranges::find(answers, item.id, &ChecklistAnswer::item); answer != answers.end()) {
            db::add_room_check(database_, lot_,
                               {.item = item.id, .text = item.text, .good = answer->good, .person = person_.name()});
        }
    }
    transaction.commit();
}

std::optional<db::Draw> LotRun::next_unit() const {
    std::optional<db::Draw> unit = db::find_draw(database_, lot_, summary().tested + 1);
    if (unit && !unit->serial) {
        // A unit that met an error is tested again: another cannot take its place in the sample.
        if (const auto tried = db::attempts_at(database_, lot_, unit->position); !tried.empty()) {
            unit->serial = tried.front().serial;
        }
    }
    return unit;
}

db::Draw LotRun::required_unit() const {
    if (auto unit = next_unit()) {
        return std::move(*unit);
    }
    throw InputError(fmt::format("every drawn unit of lot '{}' has been tested", summary().name));
}

std::string LotRun::check_scan(const std::string& scan) const {
    return check_scan(scan, required_unit());
}

std::string LotRun::check_scan(const std::string& scan, const db::Draw& unit) const {
    if (unit.serial && (trimmed(scan).empty() || trimmed(scan) == *unit.serial)) {
        return *unit.serial;
    }
    std::string serial = serial_in_scan(scan, station_.recipe());
    if (serial == unit.serial) {
        return serial;
    }
    refuse_duplicate(database_, lot_, serial);
    const db::LotSummary lot = summary();
    if (const auto claim = db::claim_of_other_lot(database_, lot.name, lot.source, std::span(&serial, 1))) {
        throw InputError(fmt::format("'{}' belongs to lot '{}'. Set it aside", serial, claim->lot));
    }
    if (unit.serial) {
        throw InputError(fmt::format("the draw wants '{}' next, not '{}'", *unit.serial, serial));
    }
    return checked_serial(serial, station_.recipe());
}

RecordedTest LotRun::test_next(const std::string& scan, const Attendance& attendance,
                               const std::vector<std::string>& faults) {
    // Two programs would each test the same place in the draw.
    const auto lock = fixtures::try_lock("lot " + db::digest_of(fmt::format("{} {}", lot_, database_.path().string())));
    if (!lock) {
        throw StationError(fmt::format(
            "another panelcheck is testing a unit of lot '{}'. Let that one go on, or stop it", summary().name));
    }
    const db::Draw unit = required_unit();
    if (const auto due = room_checks_due(); !due.empty()) {
        throw InputError("the room check comes first: " + due.front().text);
    }
    const ModuleRequest request{.serial = check_scan(scan, unit),
                                .purpose = summary().screening ? db::Purpose::screening : db::Purpose::sample,
                                .faults = faults};
    return record_test(database_, station_, person_, request, LotPlace{lot_, unit.position}, attendance);
}

}  // namespace panelcheck::station
