#include "station/lots/switching.h"

#include <random>

#include <catch2/catch.hpp>

#include "tests/station/lots/ledger.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

using Catch::Contains;
using testing::Ledger;
using testing::Outcome;

/// The rules as the standards word them, over the lots of the present spell: A accepted, R rejected, C a correction.
struct PlainModel {
    bool is_105e = true;
    std::string mode = "normal";
    std::string spell;

    void enter(const std::string& next) {
        mode = next;
        spell.clear();
    }
    std::string lots() const {
        std::string only = spell;
        std::erase(only, 'C');
        return only;
    }
    void note(char what) {
        spell += what;
        const std::string all = lots();
        const std::string last_five = all.substr(all.size() - std::min<std::size_t>(all.size(), 5));
        const bool corrected = spell.find('C', spell.rfind('R') + 1) != std::string::npos;
        if (mode == "normal" && std::ranges::count(last_five, 'R') >= 2) {
            enter("tightened");
        } else if ((mode == "tightened" && last_five == "AAAAA" && (is_105e || corrected)) ||
                   (mode == "reduced" && what == 'R')) {
            enter("normal");
        } else if (mode == "tightened" && is_105e && std::ranges::count(all, 'R') == 5) {
            enter("discontinued");
        }
    }
    /// False when the word is not allowed.
    bool hear(SwitchingEvent word) {
        if (word == SwitchingEvent::reduced_approved && mode == "normal" && lots().ends_with("AAAAAAAAAA")) {
            enter("reduced");
        } else if (word == SwitchingEvent::normal_restored && mode == "reduced") {
            enter("normal");
        } else if (word == SwitchingEvent::correction_recorded && (mode == "discontinued" || mode == "tightened")) {
            if (mode == "discontinued") {
                enter("tightened");
            }
            note('C');
        } else {
            return false;
        }
        return true;
    }
};

struct History : Ledger {
    using Ledger::Ledger;

    db::Source source() const { return source_of(&database, recipe, bench.is_virtual); }
    std::string mode(DefectClass defect_class) const {
        const SwitchingState state = switching_state(database, source(), defect_class);
        return std::string(state.discontinued ? "discontinued" : name_of(state.severity));
    }
    db::LotRecord lot(Outcome every_unit) {
        return finish(start("L" + std::to_string(++count), 2), {{1, every_unit}, {2, every_unit}});
    }
    bool say(SwitchingEvent word, std::optional<DefectClass> only = std::nullopt) {
        try {
            return !give_switching_word(database, person, recipe, source(), only, word, "for the test").empty();
        } catch (const InputError&) {
            return false;
        }
    }
    int count = 0;
};

void run_random_lot(History& history, std::array<PlainModel, 2>& models, std::array<bool, 2> bad) {
    const Outcome outcome =
        bad[0] ? (bad[1] ? Outcome::both : Outcome::major) : (bad[1] ? Outcome::minor : Outcome::good);
    if (models[0].mode == "discontinued" || models[1].mode == "discontinued") {
        REQUIRE_THROWS_WITH(history.lot(outcome), Contains("discontinued"));
        return;
    }
    const db::LotRecord lot = history.lot(outcome);
    for (std::size_t i = 0; i < 2; ++i) {
        const std::string before = models[i].mode;
        REQUIRE(name_of(lot.classes[i].plan.severity) == before);
        models[i].note(bad[i] ? 'R' : 'A');
        REQUIRE(lot.switching.at(i).change.has_value() == (models[i].mode != before));
    }
}

TEST_CASE("the workflow switches as a plain model does, over random lot histories", "[lots][slow]") {
    const bool is_105e = GENERATE(true, false);
    std::map<std::string, int> seen;
    for (unsigned seed = 1; seed <= 4; ++seed) {
        History history(is_105e ? "rex012864a" : "usmp-p005");
        std::array<PlainModel, 2> models{{{is_105e}, {is_105e}}};
        std::mt19937 random(seed);
        for (int step = 0; step < 200; ++step) {
            CAPTURE(is_105e, seed, step);
            const unsigned percent_bad = step / 40 % 2 == 0 ? 4 : 45;
            if (random() % 4 != 0) {
                run_random_lot(history, models, {random() % 100 < percent_bad, random() % 100 < percent_bad});
            } else {
                constexpr std::array words{SwitchingEvent::reduced_approved, SwitchingEvent::correction_recorded,
                                           SwitchingEvent::normal_restored};
                const SwitchingEvent word = words.at(random() % 5 / 2);
                const std::size_t i = random() % 2;
                REQUIRE(history.say(word, static_cast<DefectClass>(i)) == models[i].hear(word));
            }
            REQUIRE(history.mode(DefectClass::major) == models[0].mode);
            REQUIRE(history.mode(DefectClass::minor) == models[1].mode);
            ++seen[models[0].mode];
        }
    }
    CHECK(seen.size() == (is_105e ? 4 : 3));
}

TEST_CASE_METHOD(History, "each part, supplier and kind of bench has its own state", "[lots]") {
    bench.is_virtual = true;
    lot(Outcome::major);
    lot(Outcome::major);
    CHECK(mode(DefectClass::major) == "tightened");
    CHECK(mode(DefectClass::minor) == "normal");
    const auto due = [this](const Recipe& of, bool is_virtual, const std::string& supplier) {
        return severity_due(database, source_of(&database, of, is_virtual, supplier), DefectClass::major);
    };
    CHECK(due(recipe, false, recipe.maker) == Severity::normal);
    CHECK(due(recipe, true, "A distributor") == Severity::normal);
    CHECK(due(load_recipe("weo012864q"), true, recipe.maker) == Severity::normal);
    CHECK(due(recipe, true, " " + folded_name(recipe.maker)) == Severity::tightened);
}

TEST_CASE_METHOD(History, "a change applies from the next lot, and a lot that it overtook earns nothing", "[lots]") {
    const db::Id early = start("early", 2);
    lot(Outcome::major);
    lot(Outcome::major);
    CHECK(finish(early).classes[0].plan.severity == Severity::normal);
    CHECK(switching_state(database, source(), DefectClass::major).accepted_in_a_row == 0);
}

TEST_CASE_METHOD(History, "reduced inspection needs an engineer, and a count in the gap ends it", "[lots]") {
    for (int i = 0; i < 11; ++i) {
        lot(Outcome::good);
    }
    const auto shown = recent_lots(database, source(), DefectClass::minor);
    REQUIRE(shown.size() == 10);
    CHECK(shown.front().lot == "L2");
    CHECK(shown.front().inspected == 2);
    const Person operator_1 = add_users();
    CHECK_THROWS_WITH(give_switching_word(database, operator_1, recipe, source(), std::nullopt,
                                          SwitchingEvent::reduced_approved, "steady"),
                      Contains("engineer"));
    REQUIRE(say(SwitchingEvent::reduced_approved));

    // Reduced, a lot of 400 has Ac 0 and Re 2 for major defects.
    CHECK(finish(start("gap", 400), {{1, Outcome::major}}).disposition == db::Disposition::accepted);
    CHECK(mode(DefectClass::major) == "normal");
    CHECK(mode(DefectClass::minor) == "reduced");
}

TEST_CASE("reduced inspection is not approved where the tables have no plan for it", "[lots]") {
    History history("usmp-p005");
    history.recipe.minor_sampling.level = "I";
    for (int i = 0; i < 10; ++i) {
        history.lot(Outcome::good);
    }
    CHECK_FALSE(history.say(SwitchingEvent::reduced_approved, DefectClass::minor));
    CHECK(history.say(SwitchingEvent::reduced_approved, DefectClass::major));
    CHECK(history.say(SwitchingEvent::discontinued));
    CHECK_THROWS_WITH(history.lot(Outcome::good), Contains("discontinued"));
}

}  // namespace
}  // namespace panelcheck::station
