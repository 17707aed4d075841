#include <nlohmann/json.hpp>

#include "reports/formats/svg.h"
#include "reports/write.h"
#include "tests/reports/ledger.h"
#include "tests/reports/reading_back.h"
#include "vocabulary/errors.h"

namespace panelcheck::reports {
namespace {

using Catch::Contains;
using nlohmann::json;
using namespace testing;

struct Office {
    Scratch scratch;
    db::Database database{scratch.path("station.db"), db::Access::create};
    Ledger ledger{database};

    std::string read(const std::string& name) const {
        return name.ends_with(".pdf") ? pdf_text(scratch.path(name)) : scratch.read(name);
    }
    std::string lot(const std::string& name, const std::string& suffix) const {
        write_lot_report(database, name, scratch.path("report" + suffix));
        return read("report" + suffix);
    }
    std::string module(const std::string& serial, const std::string& suffix) const {
        write_module_report(database, serial, scratch.path("report" + suffix));
        return read("report" + suffix);
    }
    std::string trends(const db::TrendFilter& filter, const std::string& suffix) const {
        write_trend_report(database, filter, scratch.path("report" + suffix));
        return read("report" + suffix);
    }
    db::Id last_attempt(const std::string& serial) const {
        return db::require_unit(database, serial).attempts.back().id;
    }
};

std::string first_page(const std::string& text) {
    return text.substr(0, text.find('\f'));
}

TEST_CASE_METHOD(Office, "a lot's first page is its certificate", "[lot]") {
    ledger.add_lot({.name = "L1", .size = 400, .test_all = false});
    const std::string page = first_page(lot("L1", ".pdf"));
    for (const char* expected : {"ACCEPTED", "REX012864AWPP3L00001", "supplier-1", "400 units", "MIL-STD-105E",
                                 "Normal", "Ac", "Re", "Signature", "The recipe assumes", "Page 1 of"}) {
        CHECK_THAT(page, Contains(expected));
    }
    CHECK_THAT(page, !Contains("VIRTUAL"));
    const json major = json::parse(lot("L1", ".json"))["classes"][0];
    CHECK(major["n"] == 80);
    CHECK(major["ac"] == 1);
    CHECK(major["re"] == 2);
    CHECK(major["inspected"] == 80);
}

TEST_CASE_METHOD(Office, "a lot's statistics take each unit once, by its first verdict", "[lot]") {
    // The first limit is a current. Units read 10, 11, ... mA, so that the mean and deviation are known.
    ledger.add_lot({"L1", 40, [](int position, db::AttemptResult& result) {
                        result.evidence.readings[0].value = (10 + position % 2) / 1000.0;
                        if (position <= 3) {
                            result.evidence.findings = {dead_pixel(position, 1), dead_pixel(position, 9)};
                        }
                        if (position == 3) {
                            result.evidence.findings.push_back(surface_spot(5, 5, 0.4));
                        }
                    }});
    ledger.retest("L1-0001", ledger.good_unit());

    const json report = json::parse(lot("L1", ".json"));
    CHECK(report["disposition"] == "rejected");
    CHECK(report["yield"]["first_pass"] == 0.925);
    CHECK(report["yield"]["final"] == 0.95);
    CHECK(report["pareto"][0] == json{{"subject", "dead_pixel"}, {"units", 3}, {"cumulative_share", 0.75}});
    CHECK(report["units"][0]["verdict"] == "pass");
    CHECK(report["units"][0]["first_verdict"] == "fail");
    const json current = report["measurements"][0];
    CHECK(current["units"] == 40);
    CHECK(current["mean"].get<double>() == Approx(10.5));
    CHECK(current["cpk"].get<double>() == Approx((current["max"].get<double>() - 10.5) / 3 / std::sqrt(10.0 / 39)));
    CHECK(occurrences(lot("L1", ".csv"), "\r\n") == 41);
    CHECK_THAT(lot("L1", ".html"), Contains("Retest by operator-1: pass (reseated)"));
}

TEST_CASE_METHOD(Office, "a lot of five says that it has too few units for a Cpk", "[lot]") {
    ledger.add_lot({"L1"});
    CHECK_THAT(lot("L1", ".pdf"), Contains("No Cpk: too few units (5 of the 30 needed)"));
    CHECK(json::parse(lot("L1", ".json"))["measurements"][0]["cpk"].is_null());
}

TEST_CASE_METHOD(Office, "an open lot certifies nothing, and an override is on the first page", "[lot]") {
    const db::Id id = ledger.add_lot({.name = "L1", .flaw = mixed_flaws, .decide = false});
    CHECK_THAT(first_page(lot("L1", ".pdf")), Contains("OPEN") && Contains("1 awaiting review"));
    CHECK_THAT(lot("L1", ".html"), Contains("Station error: the camera gave no frame"));

    ledger.decide(id);
    db::add_disposition(database, id, {db::Disposition::accepted, true, "concession 12", "engineer-1"});
    CHECK_THAT(first_page(lot("L1", ".pdf")),
               Contains("ACCEPTED") && Contains("The sample rejected the lot") && Contains("concession 12"));
}

TEST_CASE_METHOD(Office, "a lot in which nothing was tested has a report", "[lot]") {
    const db::LotRecord model = db::load_lot(database, ledger.add_lot({"L1"}));
    db::LotStart start = static_cast<const db::LotStart&>(model);
    start.name = "L2";
    db::add_lot(database, start, {model.classes.begin(), model.classes.end()}, {{1, 1, "L2-1"}});
    CHECK_THAT(lot("L2", ".pdf"), Contains("0 of 1 unit tested") && Contains("No unit has been tested."));
}

TEST_CASE_METHOD(Office, "waivers and what was not checked are in every format", "[lot][module]") {
    db::add_waiver_approval(database, ledger.bench(), "engineer-1", "until May");
    ledger.add_lot({"L1", 5, [](int, db::AttemptResult& result) {
                        result.evidence.gaps = {{"touch", "no stylus", "checked at assembly"}};
                    }});
    for (const char* suffix : {".html", ".pdf", ".csv", ".json"}) {
        CHECK_THAT(lot("L1", suffix), Contains("checked at assembly") && Contains("no stylus"));
        CHECK_THAT(module("L1-0002", suffix), Contains("checked at assembly") && Contains("no stylus"));
    }
    CHECK_THAT(first_page(lot("L1", ".pdf")), Contains("Waived: touch"));
    CHECK_THAT(lot("L1", ".html"), Contains("room: no answer to"));
    CHECK_THAT(trends({}, ".pdf"), Contains("Waived: touch") && Contains("checked at assembly") && Contains("assumes"));
    const json waiver = json::parse(lot("L1", ".json"))["waivers"][0];
    CHECK(waiver["units"] == 5);
    CHECK(waiver["approval"]["person"] == "engineer-1");
}

TEST_CASE_METHOD(Office, "a module's report rests on its standing attempt and lists them all", "[module]") {
    ledger.add_lot({.name = "L1", .flaw = mixed_flaws, .decide = false});
    CHECK_THAT(module("L1-0003", ".pdf"), Contains("FAIL") && Contains("0.400") && Contains("0.010") &&
                                              Contains("Breaks clause") && Contains("Zone B: viewing area"));
    CHECK_THAT(module("L1-0005", ".pdf"), Contains("NO VERDICT") && Contains("the camera gave no frame"));

    ledger.retest("L1-0002", ledger.good_unit());
    ledger.retest("L1-0002", {.error = "USB was unplugged"});
    const json retested = json::parse(module("L1-0002", ".json"));
    CHECK(retested["verdict"] == "pass");
    CHECK(retested["findings"].empty());
    CHECK(retested["attempts"].size() == 3);
    CHECK(retested["attempts"][0]["findings"][0]["kind"] == "dead_pixel");
    CHECK_THAT(module("L1-0002", ".html"), Contains("Attempt 2 of 3") && Contains("It failed 1 other attempt"));

    CHECK_THAT(module("L1-0004", ".pdf"), Contains("REVIEW") && Contains("In doubt"));
    db::add_decision(
        database, last_attempt("L1-0004"),
        {db::DecisionKind::review, Verdict::pass, false, false, "0.24 under the microscope", "engineer-1"});
    CHECK_THAT(first_page(module("L1-0004", ".pdf")), Contains("PASS") && Contains("Reviewed as pass by engineer-1"));
}

TEST_CASE_METHOD(Office, "awkward names stay text in every report and format", "[lot][module][trends]") {
    const std::string name = GENERATE(from_range(awkward_names()));
    ledger.add_lot({.name = name, .flaw = mixed_flaws, .supplier = name, .serials = {"first", name}});
    const std::string in_csv = name == "=1+2" || name == "007" ? "'" + name
                               : name.starts_with("a,")        ? R"("a,""b""\c")"
                                                               : name;
    const auto each_report = [&](const char* suffix) {
        return std::vector{lot(name, suffix), module(name, suffix), trends({.supplier = name}, suffix)};
    };
    for (const std::string& html : each_report(".html")) {
        CHECK_THAT(html, Contains(escaped(name) + "<") && !Contains("<img"));
    }
    for (const std::string& text : each_report(".pdf")) {
        CHECK_THAT(text, Contains(name));
    }
    for (const std::string& csv : each_report(".csv")) {
        CHECK_THAT(csv, Contains("\n" + in_csv + ",") && !Contains(",=") && !Contains("\n="));
    }
    for (const std::string& text : each_report(".json")) {
        CHECK(json::parse(text)["supplier"] == name);
    }
    for (const auto& file : std::filesystem::directory_iterator(scratch.folder())) {
        CHECK_THAT(file.path().filename().string(), Catch::StartsWith("report.") || Catch::StartsWith("station.db"));
    }
}

TEST_CASE_METHOD(Office, "the virtual bench is marked, and kept out of real statistics", "[lot][module][trends]") {
    Ledger simulated(database, true);
    simulated.add_lot({.name = "V1", .flaw = mixed_flaws});
    CHECK(json::parse(trends({}, ".json"))["virtual"] == true);
    for (const auto& [suffix, mark] : {std::pair{".html", "VIRTUAL BENCH"},
                                       {".pdf", "VIRTUAL BENCH"},
                                       {".csv", ",virtual,"},
                                       {".json", "\"virtual\": true"}}) {
        const auto marked = Contains(mark);
        CHECK_THAT(lot("V1", suffix), marked);
        CHECK_THAT(module("V1-0001", suffix), marked);
        CHECK_THAT(trends({}, suffix), marked);
    }

    ledger.add_lot({"L1", 8});
    const json real = json::parse(trends({}, ".json"));
    CHECK(real["virtual"] == false);
    CHECK(real["yield"]["units"] == 8);
    CHECK(real["lots"].size() == 1);
    CHECK(real["pareto"].empty());
    CHECK(json::parse(trends({.is_virtual = true}, ".json"))["yield"]["units"] == 3);
}

TEST_CASE_METHOD(Office, "trends select by part, supplier and period", "[trends]") {
    ledger.add_lot({"A", 6});
    ledger.add_lot({.name = "B", .size = 7, .supplier = "supplier-2"});
    Ledger other(database, false, "hdr25664");
    other.add_lot({"C", 9});
    ledger.record(ledger.start_of("loose"), ledger.good_unit());
    ledger.record(ledger.start_of("aged", db::Purpose::study), ledger.good_unit());

    const auto units = [&](const db::TrendFilter& filter) {
        return json::parse(trends(filter, ".json"))["yield"]["units"];
    };
    CHECK(units({}) == 23);
    CHECK(units({.part = "rex012864a"}) == 14);
    CHECK(units({.part = other.recipe().part}) == 9);
    CHECK(units({.part = "rex012864a", .supplier = "supplier-1"}) == 6);
    CHECK(units({.supplier = "Supplier-2"}) == 7);
    const json all = json::parse(trends({}, ".json"));
    CHECK(units({.from = all["lots"][0]["started_at"].get<std::string>().substr(0, 10),
                 .to = db::timestamp().substr(0, 10)}) == 23);
    CHECK(units({.to = "2001-01-01"}) == 0);
    CHECK(units({.from = "2999-01-01"}) == 0);
    CHECK_THAT(trends({.to = "2001-01-01"}, ".pdf"), Contains("No unit in this selection"));

    CHECK_THROWS_WITH(units({.part = "nothing"}), Contains("no part 'nothing'") && Contains(other.recipe().part));
    CHECK_THROWS_AS(units({.supplier = "nobody"}), InputError);
    CHECK_THROWS_AS(units({.from = "2026-02-30"}), InputError);
    CHECK_THROWS_AS(units({.from = "31.01.2026"}), InputError);
    CHECK_THROWS_AS(units({.from = "2026-02-02", .to = "2026-02-01"}), InputError);
}

TEST_CASE_METHOD(Office, "a current that creeps up is flagged, and one defective unit is not", "[trends]") {
    const auto add_lot = [&](int number, double factor) {
        ledger.add_lot({fmt::format("L{}", number), 5, [=](int position, db::AttemptResult& result) {
                            result.evidence.readings[0].value *= position == 1 && number == 22 ? 3 : factor;
                        }});
    };
    for (int number = 1; number <= 22; ++number) {
        add_lot(number, 1);
    }
    const json steady = json::parse(trends({}, ".json"))["series"][0];
    CHECK(steady["labels"].size() == 22);
    CHECK(steady["control"]["drifting"] == false);
    for (int number = 23; number <= 27; ++number) {
        add_lot(number, 1 + 0.01 * (number - 22));
    }
    CHECK(json::parse(trends({}, ".json"))["series"][0]["control"]["drifting"] == true);
    CHECK_THAT(first_page(trends({}, ".pdf")), Contains("Drift"));
}

TEST_CASE_METHOD(Office, "a row or a camera position that recurs points at the station", "[trends]") {
    ledger.add_lot({"L1", 20, [](int position, db::AttemptResult& result) {
                        if (position % 5 == 0) {
                            // The module lies differently each time, and the dirt does not move.
                            result.evidence.findings = {surface_spot(8 + position * 0.05, 6, 0.08)};
                            result.camera_positions = {db::CameraPosition{812 + position * 0.1, 440}};
                        } else if (position > 15) {
                            result.evidence.findings = {missing_row(17)};
                        }
                    }});
    const json suspicions = json::parse(trends({}, ".json"))["suspicions"];
    REQUIRE(suspicions.size() == 2);
    CHECK(suspicions[0]["row"] == 17);
    CHECK(suspicions[0]["serials"] == json{"L1-0016", "L1-0017", "L1-0018", "L1-0019"});
    CHECK(suspicions[1]["kind"] == "camera_position");
    CHECK(suspicions[1]["y_px"] == 440);
    CHECK(json::parse(lot("L1", ".json"))["suspicions"] == suspicions);
    CHECK_THAT(trends({}, ".html"), Contains("fault of the fixture") && Contains("dirt on the lens"));
}

TEST_CASE_METHOD(Office, "a report that cannot be made leaves the old file as it was", "[lot][module]") {
    ledger.add_lot({"L1"});
    scratch.write("report.html", "old");
    CHECK_THROWS_AS(lot("L2", ".html"), InputError);
    CHECK_THROWS_AS(module("L2-0001", ".html"), InputError);
    CHECK_THROWS_AS(lot("L1", ".docx"), InputError);
    CHECK_THROWS_AS(write_lot_report(database, "L1", scratch.path("absent/report.html")), InputError);
    CHECK(scratch.read("report.html") == "old");
    CHECK_FALSE(std::filesystem::exists(scratch.path("report.docx")));
}

}  // namespace
}  // namespace panelcheck::reports
