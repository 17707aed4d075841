#include "station/lots/recorded_test.h"

#include <algorithm>

#include "db/recording.h"
#include "station/lots/disposition.h"
#include "station/lots/serials.h"
#include "station/lots/waivers.h"
#include "station/pictures/frame_keeper.h"
#include "station/pictures/pictures.h"

namespace panelcheck::station {
namespace {

struct Pictures {
    std::vector<db::StoredPicture> small;
    std::vector<db::CaptureFile> frames;
};

db::Id begin_attempt(db::Database& database, TestStation& station, const Person& person, const ModuleRequest& request,
                     const std::optional<LotPlace>& place) {
    db::Transaction transaction(database);
    require_user(database, person, "testing");
    require_approved_waivers(database, station.identity());
    db::AttemptStart start{.serial = request.serial,
                           .purpose = request.purpose,
                           .recipe_id = db::store_recipe(database, record_of(station.recipe())),
                           .bench_id = db::store_bench(database, record_of(station.identity())),
                           .calibration_id = db::store_calibration(database, station.calibration_note()),
                           .bus = station.bench().bus(),
                           .reason = request.reason,
                           .person = person.name()};
    if (place) {
        start.lot_id = place->lot;
        start.position = place->position;
    }
    const db::Id attempt = db::add_attempt(database, start);
    transaction.commit();
    return attempt;
}

/// A verdict without the pictures that it rests on could not be defended, so their loss makes the result an error.
Pictures keep_pictures(FrameKeeper& frames, TestResult& result, const Geometry& geometry) {
    try {
        std::vector<db::StoredPicture> small = small_pictures(result, geometry);
        return {std::move(small), frames.finish(result)};
    } catch (const std::exception& failure) {
        frames.discard();  // on a full disk, the room that this frees lets the error be recorded
        if (result.judgement.verdict != Verdict::error) {
            result.judgement = {.verdict = Verdict::error, .measurements = result.judgement.measurements};
            result.error = std::string("the pictures could not be kept: ") + failure.what();
        }
        return {};
    }
}

/// Where the unit stands passed in a lot, by this station's recipe and on its kind of bench. A lot must learn that such
/// a unit now fails; one that has failed is cleared there only by a retest with a reason.
std::optional<LotPlace> passed_place(const db::Database& database, const TestStation& station,
                                     const std::string& serial) {
    const db::UnitRecord unit = db::find_unit(database, serial, station.recipe().part).value_or(db::UnitRecord{});
    const auto last = std::find_if(unit.attempts.rbegin(), unit.attempts.rend(), [&](const db::AttemptSummary& it) {
        return it.lot_id && it.position && it.is_virtual == station.identity().is_virtual;
    });
    if (last == unit.attempts.rend() ||
        db::load_recipe_record(database, last->recipe_id).text != station.recipe().text) {
        return std::nullopt;
    }
    const LotPlace place{last->lot_id.value_or(0), last->position.value_or(0)};
    const Verdict standing = db::standing_verdict(db::attempts_at(database, place.lot, place.position));
    return standing == Verdict::pass ? std::optional(place) : std::nullopt;
}

}  // namespace

void check_module_request(const TestStation& station, const ModuleRequest& request) {
    checked_serial(request.serial, station.recipe());
    station.check_faults(request.faults);
}

RecordedTest test_module(db::Database& database, TestStation& station, const Person& person,
                         const ModuleRequest& request, const Attendance& attendance) {
    ModuleRequest checked = request;
    checked.serial = checked_serial(request.serial, station.recipe());
    const std::optional<LotPlace> place =
        request.purpose == db::Purpose::single ? passed_place(database, station, checked.serial) : std::nullopt;
    if (place) {
        checked.purpose = db::Purpose::retest;
        checked.reason = "tested again on its own";
    }
    return record_test(database, station, person, checked, place, attendance);
}

RecordedTest record_test(db::Database& database, TestStation& station, const Person& person,
                         const ModuleRequest& request, const std::optional<LotPlace>& place,
                         const Attendance& attendance) {
    const StopOnSignals until_recorded;
    station.place(request.serial, request.faults, request.age_hours);
    const db::Id attempt = begin_attempt(database, station, person, request, place);
    drivers::Clock& clock = station.bench().clock();
    FrameKeeper frames(database, attempt, station.recipe().geometry, clock, attendance.observer);
    TestResult result = station.test(request.serial, attendance.at_bench, frames, attendance.stop);

    const Duration tested_at = clock.now();
    const auto cycle_so_far = [&] { return result.timing.cycle + (clock.now() - tested_at); };
    const Pictures pictures = keep_pictures(frames, result, station.recipe().geometry);
    const db::AttemptTiming timing{in_milliseconds(result.timing.analysis), in_milliseconds(cycle_so_far()),
                                   in_milliseconds(result.timing.floor_total())};

    db::Transaction transaction(database);
    db::add_result(database, attempt,
                   {result.evidence, result.judgement, camera_positions(result), result.error, timing}, pictures.small,
                   pictures.frames);
    if (place) {
        db::count_attempt(database, attempt);
        settle_lot(database, place->lot, person.name());
    }
    if (request.record_with_result) {
        request.record_with_result(attempt);
    }
    transaction.commit();
    result.timing.cycle = cycle_so_far();
    return {attempt, request.serial, std::move(result)};
}

db::RecipeRecord record_of(const Recipe& recipe) {
    return {recipe.name, recipe.maker, recipe.part, recipe.text};
}

}  // namespace panelcheck::station
