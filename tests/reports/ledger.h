#pragma once

#include <functional>
#include <random>

#include <fmt/core.h>

#include "db/recording.h"
#include "recipes/criteria/judge.h"
#include "recipes/load.h"

namespace panelcheck::testing {

/// Changes what was observed of the unit at that place in the draw, from 1.
using Flaw = std::function<void(int position, db::AttemptResult&)>;

struct LotOrder {
    std::string name;
    int size = 5;
    Flaw flaw;
    std::string supplier = "supplier-1";
    std::vector<std::string> serials;  // of the first units; the rest are named after the lot
    bool test_all = true;
    bool decide = true;
    Severity severity = Severity::normal;
};

/// Fills a database through the db layer, without a bench. The real criteria judge each unit.
class Ledger {
public:
    explicit Ledger(db::Database& database, bool is_virtual = false, const std::string& recipe = "rex012864a")
        : database_(database),
          recipe_(load_recipe(recipe)),
          limits_(recipe_.all_limits()),
          is_virtual_(is_virtual),
          recipe_id_(db::store_recipe(database, {recipe_.name, recipe_.maker, recipe_.part, recipe_.text})),
          bench_id_(db::store_bench(database, bench())),
          calibration_id_(db::store_calibration(database, "camera-1: lens 2026-01-05")) {}

    const Recipe& recipe() const { return recipe_; }
    db::BenchRecord bench() const { return {is_virtual_ ? "virtual" : "line-1", is_virtual_, "format = 1"}; }

    /// Every reading well within its limits, with 1 % of scatter, and every answer good.
    db::AttemptResult good_unit() {
        db::AttemptResult result;
        for (const Limit& limit : limits_) {
            const double middle = limit.min && limit.max ? (*limit.min + *limit.max) / 2
                                  : limit.max            ? *limit.max * 0.7
                                                         : limit.min.value_or(1) * 1.3;
            result.evidence.readings.push_back({limit.name, middle * (1 + 0.01 * scatter_(random_)), middle * 0.002});
        }
        for (const ChecklistItem& item : recipe_.checklist) {
            if (!item.once_a_lot) {
                result.evidence.checklist.push_back({item.id, true});
            }
        }
        return result;
    }

    db::AttemptStart start_of(const std::string& serial, db::Purpose purpose = db::Purpose::single) const {
        return {serial, purpose, {}, {}, recipe_id_, bench_id_, calibration_id_, Bus::spi4, "", "operator-1"};
    }

    db::Id record(const db::AttemptStart& start, db::AttemptResult result,
                  const std::vector<db::StoredPicture>& pictures = {}) {
        if (result.error.empty()) {
            result.judgement = judge_module(result.evidence, recipe_);
        }
        result.camera_positions.resize(result.judgement.findings.size());
        const db::Id attempt = db::add_attempt(database_, start);
        db::add_result(database_, attempt, result, pictures);
        db::count_attempt(database_, attempt);
        return attempt;
    }

    db::Id retest(const std::string& serial, db::AttemptResult result) {
        db::AttemptStart start = db::require_unit(database_, serial).attempts.back();
        start.purpose = db::Purpose::retest;
        start.reason = "reseated";
        return record(start, std::move(result));
    }

    db::Id add_lot(const LotOrder& order) {
        db::Transaction transaction(database_);
        std::vector<db::ClassPlan> plans;
        int count = order.test_all ? order.size : 0;
        for (const DefectClass defect_class : all_of_enum<DefectClass>()) {
            const SamplingRule& rule = recipe_.sampling(defect_class);
            plans.push_back({defect_class, rule, plan_for(rule, order.size, order.severity)});
            count = std::max(count, plans.back().plan.inspect);
        }
        std::vector<db::Draw> draws;
        for (int i = 1; i <= count; ++i) {
            draws.push_back(
                {i, i, i <= std::ssize(order.serials) ? order.serials[i - 1] : fmt::format("{}-{:04}", order.name, i)});
        }
        const db::LotStart start{order.name,
                                 1,
                                 {recipe_.part, order.supplier, is_virtual_},
                                 order.size,
                                 recipe_id_,
                                 bench_id_,
                                 7,
                                 order.test_all,
                                 db::SerialSource::generated,
                                 "",
                                 "operator-1"};
        const db::Id lot = db::add_lot(database_, start, plans, draws);
        for (const db::Draw& draw : draws) {
            db::AttemptStart attempt = start_of(draw.serial.value_or(""), db::Purpose::sample);
            attempt.lot_id = lot;
            attempt.position = draw.position;
            db::AttemptResult result = good_unit();
            if (order.flaw) {
                order.flaw(static_cast<int>(draw.position), result);
            }
            record(attempt, std::move(result));
        }
        if (order.decide) {
            decide(lot);
        }
        transaction.commit();
        return lot;
    }

    void decide(db::Id lot) {
        db::Disposition disposition = db::Disposition::accepted;
        for (const db::ClassCount& count : db::class_counts(database_, lot)) {
            if (result_of(count.plan, count.defectives) == SampleResult::rejected) {
                disposition = db::Disposition::rejected;
            }
        }
        db::add_disposition(database_, lot, {disposition, false, "", "operator-1"});
    }

private:
    db::Database& database_;
    Recipe recipe_;
    std::vector<Limit> limits_;
    bool is_virtual_;
    db::Id recipe_id_;
    db::Id bench_id_;
    db::Id calibration_id_;
    std::mt19937 random_{1};
    std::normal_distribution<double> scatter_;
};

inline Finding dead_pixel(int col, int row) {
    return {.kind = FindingKind::dead_pixel, .col = col, .row = row};
}

inline Finding missing_row(int row) {
    return {.kind = FindingKind::missing_line, .row = row};
}

inline Finding surface_spot(double x_mm, double y_mm, double diameter_mm) {
    return {.kind = FindingKind::surface_spot,
            .position = Point{Millimetres(x_mm), Millimetres(y_mm)},
            .diameter = Size{Millimetres(diameter_mm), Millimetres(0.01)}};
}

/// Of every twenty units the second has a dead pixel, the third a large spot, the fourth a spot that needs a review,
/// and the fifth meets a station error.
inline void mixed_flaws(int position, db::AttemptResult& result) {
    std::vector<Finding>& findings = result.evidence.findings;
    if (position % 20 == 2) {
        findings.push_back(dead_pixel(position % 128, position % 64));
    } else if (position % 20 == 3) {
        findings.push_back(surface_spot(position % 30, position % 17, 0.4));
    } else if (position % 20 == 4) {
        findings.push_back(surface_spot(position % 30, position % 17, 0.252));
    } else if (position % 20 == 5) {
        result = {.error = "the camera gave no frame"};
    }
}

/// What a scanner or a keyboard may hand over, and every format must keep as text.
inline const std::vector<std::string>& awkward_names() {
    static const std::vector<std::string> names = {"=1+2",   "<img src=x>", "O'Lot",     "../x",
                                                   "批次-3", "007",         "a,\"b\"\\c"};
    return names;
}

}  // namespace panelcheck::testing
