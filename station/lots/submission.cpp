#include "station/lots/submission.h"

#include <algorithm>
#include <random>
#include <set>

#include <fmt/core.h>

#include "db/recording.h"
#include "station/lots/recorded_test.h"
#include "station/lots/serials.h"
#include "station/lots/switching.h"
#include "station/lots/waivers.h"
#include "station/people/typed_text.h"
#include "station/pictures/retention.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

using db::SerialSource;

std::uint64_t random_seed() {
    std::random_device entropy;
    return std::uniform_int_distribution<std::uint64_t>(0, max_random_seed)(entropy);
}

std::vector<std::string> checked_list(const std::vector<std::string>& serials, const Recipe& recipe) {
    std::vector<std::string> checked;
    std::set<std::string> seen;
    for (const std::string& serial : serials) {
        try {
            checked.push_back(checked_serial(serial, recipe));
        } catch (const InputError& fault) {
            throw InputError(fmt::format("entry {} of the list of serials: {}", checked.size() + 1, fault.what()));
        }
        if (!seen.insert(checked.back()).second) {
            throw InputError(fmt::format("serial '{}' stands twice in the list", checked.back()));
        }
    }
    return checked;
}

std::vector<db::Draw> draw_units(const db::LotStart& lot, const std::vector<std::string>& listed, std::int64_t count) {
    if (count > max_drawn_units) {
        throw InputError(
            fmt::format("a lot of {} is too large to test whole: the limit is {}", count, max_drawn_units));
    }
    std::vector<db::Draw> draws;
    for (const std::int64_t index : draw_sample(lot.size, count, lot.seed)) {
        db::Draw draw{.position = std::ssize(draws) + 1, .unit_number = index + 1};
        if (lot.serial_source != SerialSource::scanned) {
            draw.serial = listed.empty() ? generated_serial(lot.name, draw.unit_number) : listed.at(index);
        }
        draws.push_back(std::move(draw));
    }
    return draws;
}

/// Completes a submission whose start, plans and list are set.
void draw_and_check(const db::Database* database, Submission& submission) {
    const db::LotStart& lot = submission.start;
    if (lot.size > max_lot_size) {
        throw InputError(fmt::format("a lot has at most {} units", max_lot_size));
    }
    if (lot.serial_source == SerialSource::listed && std::ssize(submission.listed) != lot.size) {
        throw InputError(
            fmt::format("the list has {} serials, but the lot's size is {}", submission.listed.size(), lot.size));
    }
    submission.units_to_test =
        lot.test_all ? lot.size : std::max(submission.plans[0].plan.inspect, submission.plans[1].plan.inspect);
    submission.draws = draw_units(lot, submission.listed, submission.units_to_test);

    std::vector<std::string> serials = submission.listed;
    if (lot.serial_source == SerialSource::generated) {
        for (const db::Draw& draw : submission.draws) {
            serials.push_back(draw.serial.value());
        }
    }
    if (const auto claim =
            database != nullptr ? db::claim_of_other_lot(*database, lot.name, lot.source, serials) : std::nullopt) {
        throw InputError(fmt::format("serial '{}' belongs to lot '{}'", claim->serial, claim->lot));
    }
}

db::ClassPlan class_plan(const Recipe& recipe, DefectClass defect_class, std::int64_t size, Severity severity) {
    return {defect_class, recipe.sampling(defect_class), plan_for(recipe.sampling(defect_class), size, severity)};
}

void require_same_request(const db::Database& database, const db::LotSummary& lot, const Recipe& recipe,
                          const LotRequest& request) {
    const auto refuse = [&lot](const std::string& how) {
        throw InputError(fmt::format("lot '{}' was {} {}, and cannot be resumed otherwise", lot.name,
                                     lot.submission > 1 ? "resubmitted" : "started", how));
    };
    if (request.size.value_or(lot.size) != lot.size) {
        refuse(fmt::format("with a size of {}", lot.size));
    }
    if (request.supplier && folded_name(*request.supplier) != folded_name(lot.source.supplier)) {
        refuse("for the supplier " + lot.source.supplier);
    }
    if (request.seed.value_or(lot.seed) != lot.seed) {
        refuse(fmt::format("with the seed {}", lot.seed));
    }
    if (request.test_all && !lot.test_all) {
        refuse("to test its sample only");
    }
    if ((request.scanned && lot.serial_source != SerialSource::scanned) ||
        (request.serials && lot.serial_source != SerialSource::listed)) {
        refuse(fmt::format("with {} serials", name_of(lot.serial_source)));
    }
    if (request.serials && checked_list(*request.serials, recipe) != db::listed_serials(database, lot.id)) {
        refuse("with another list of serials, or the same in another order");
    }
}

db::LotSummary rejected_lot(const db::Database& database, const std::string& name, std::string_view action) {
    db::LotSummary lot = db::require_lot(database, name);
    if (lot.disposition != db::Disposition::rejected) {
        throw InputError(
            fmt::format("lot '{}' is {}, and only a rejected lot can be {}", name, name_of(lot.disposition), action));
    }
    return lot;
}

/// Sets the size and the serials of `next`, which starts as a copy of the rejected submission.
void take_out_failed(const db::Database& database, db::Id rejected, Submission& next) {
    std::set<std::string> failed;
    for (const db::LotUnit& unit : db::load_lot(database, rejected).units) {
        if (unit.verdict == Verdict::fail) {
            failed.insert(unit.serial);
        }
    }
    db::LotStart& lot = next.start;
    if (lot.serial_source == SerialSource::generated) {
        if (lot.size > max_drawn_units) {
            throw InputError(
                fmt::format("a lot of over {} units is resubmitted with a list of its serials", max_drawn_units));
        }
        for (std::int64_t number = 1; number <= lot.size; ++number) {
            next.listed.push_back(generated_serial(lot.name, number));
        }
        lot.serial_source = SerialSource::listed;
    } else {
        next.listed = db::listed_serials(database, rejected);
    }
    std::erase_if(next.listed, [&failed](const std::string& serial) { return failed.contains(serial); });
    lot.size -= std::ssize(failed);
}

}  // namespace

void require_same_setup(const db::Database& database, const db::LotSummary& lot, const Recipe& recipe,
                        bool is_virtual) {
    if (db::load_recipe_record(database, lot.recipe_id).text != recipe.text) {
        throw InputError(
            fmt::format("lot '{}' was started with {} recipe {}, and cannot be resumed with another. "
                        "Without --recipe, the recorded one is used",
                        lot.name, lot.recipe == recipe.name ? "a different text of the" : "the", lot.recipe));
    }
    if (lot.source.is_virtual != is_virtual) {
        throw InputError(fmt::format("lot '{}' was started on {} bench, and cannot go on with the other kind", lot.name,
                                     lot.source.is_virtual ? "the virtual" : "a real"));
    }
}

Submission prepare_lot(const db::Database* database, const Recipe& recipe, bool is_virtual, const LotRequest& request) {
    const std::string name = checked_name("lot's name", request.name);
    if (request.serials && request.scanned) {
        throw InputError("a lot's serials are either listed or scanned");
    }
    if (const auto lot = database != nullptr ? db::find_lot(*database, name) : std::nullopt) {
        require_same_setup(*database, *lot, recipe, is_virtual);
        require_same_request(*database, *lot, recipe, request);
        return {.recorded = lot->id, .units_to_test = lot->drawn};
    }
    if (!request.size && !request.serials) {
        throw InputError(fmt::format("lot '{}' is new, so its size is needed", name));
    }
    Submission submission;
    db::LotStart& lot = submission.start;
    lot.name = name;
    lot.source = source_of(database, recipe, is_virtual, request.supplier);
    lot.seed = request.seed ? *request.seed : random_seed();
    lot.test_all = request.test_all;
    lot.serial_source = request.scanned ? SerialSource::scanned : SerialSource::generated;
    if (request.serials) {
        submission.listed = checked_list(*request.serials, recipe);
        lot.serial_source = SerialSource::listed;
    }
    lot.size = request.size.value_or(std::ssize(submission.listed));
    for (const DefectClass defect_class : all_of_enum<DefectClass>()) {
        const Severity due = database != nullptr ? severity_due(*database, lot.source, defect_class) : Severity::normal;
        submission.plans.push_back(class_plan(recipe, defect_class, lot.size, due));
    }
    draw_and_check(database, submission);
    return submission;
}

db::Id start_lot(db::Database& database, const Person& person, const Recipe& recipe,
                 const fixtures::BenchIdentity& bench, const LotRequest& request) {
    db::Transaction transaction(database);
    require_user(database, person, "running a lot");
    require_approved_waivers(database, bench);
    Submission submission = prepare_lot(&database, recipe, bench.is_virtual, request);
    if (submission.recorded) {
        return *submission.recorded;
    }
    submission.start.recipe_id = db::store_recipe(database, record_of(recipe));
    submission.start.bench_id = db::store_bench(database, record_of(bench));
    submission.start.person = person.name();
    const db::Id lot = db::add_lot(database, submission.start, submission.plans, submission.draws, submission.listed);
    transaction.commit();
    prune_frames(database);
    return lot;
}

db::Id start_screening(db::Database& database, const Person& person, const std::string& lot) {
    db::Transaction transaction(database);
    require_user(database, person, "screening");
    const db::LotSummary rejected = rejected_lot(database, lot, "screened");
    if (!rejected.screening) {
        std::vector<db::Draw> rest = draw_units(rejected, db::listed_serials(database, rejected.id), rejected.size);
        rest.erase(rest.begin(), rest.begin() + rejected.drawn);
        db::add_screening(database, rejected.id, rest, person.name());
        transaction.commit();
    }
    return rejected.id;
}

db::Id resubmit_lot(db::Database& database, const Person& person, const Resubmission& request) {
    db::Transaction transaction(database);
    require_engineer(database, person, "a resubmission");
    const db::LotSummary rejected = rejected_lot(database, request.name, "resubmitted");
    if (!db::open_reviews(database, rejected.id).empty()) {
        throw InputError(
            fmt::format("lot '{}' has units in review: decide them first ('unit reviews')", rejected.name));
    }
    if (request.severity == Severity::reduced) {
        throw InputError("a lot is resubmitted on normal or tightened inspection, never on reduced");
    }
    const Recipe recipe = db::recorded_recipe(database, rejected.recipe_id);
    Submission next{.start = static_cast<const db::LotStart&>(rejected)};
    db::LotStart& lot = next.start;
    ++lot.submission;
    lot.seed = request.seed ? *request.seed : random_seed();
    lot.test_all = false;
    lot.reason = checked_reason(request.reason);
    lot.person = person.name();
    if (request.serials) {
        next.listed = checked_list(*request.serials, recipe);
        lot.serial_source = SerialSource::listed;
        lot.size = std::ssize(next.listed);
    } else {
        take_out_failed(database, rejected.id, next);
    }
    lot.size = request.size.value_or(lot.size);
    for (const DefectClass defect_class : all_of_enum<DefectClass>()) {
        const bool tightened = severity_due(database, lot.source, defect_class) == Severity::tightened;
        next.plans.push_back(
            class_plan(recipe, defect_class, lot.size, tightened ? Severity::tightened : request.severity));
    }
    draw_and_check(&database, next);
    const db::Id id = db::add_lot(database, lot, next.plans, next.draws, next.listed);
    transaction.commit();
    return id;
}

}  // namespace panelcheck::station
