#include <csignal>
#include <thread>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "db/database.h"
#include "tests/reports/reading_back.h"

namespace panelcheck::testing {
namespace {

using Catch::Contains;
using nlohmann::json;
struct Chamber {
    Words call_of(Words words) const {
        words.insert(words.begin(), "reliability");
        words.insert(words.end(), {"--db", database, "--json"});
        return words;
    }
    Finished call(const Words& words) const { return run_panelcheck(call_of(words)); }
    Finished at_bench(const std::string& step, Words words = {}) const {
        words.insert(words.begin(), {step, "S", "--bench", "virtual"});
        return call(words);
    }
    Finished start(const std::string& stress, Words words) const {
        words.insert(words.end(), {"--recipe", "usmp-p005", "--stress", stress});
        return at_bench("start", words);
    }
    std::int64_t rows(const std::string& table) const {
        return db::Database(database, db::Access::read)
            .value<std::int64_t>("SELECT count(*) FROM " + table)
            .value_or(-1);
    }

    Scratch scratch;
    std::string database = scratch.path("a.db");
};

TEST_CASE("a whole study runs on virtual modules that age, and has its report", "[reliability][slow]") {
    const Chamber chamber;
    const Finished demo = chamber.call({"demo"});
    REQUIRE(demo.exit_code == 0);
    const json study = demo.json();
    CHECK(study["verdict"] == "pass");
    CHECK(study["virtual"] == true);
    REQUIRE(study["units"].size() == 5);
    // A virtual module halves at 1.2 to 1.8 times the datasheet's 23,000 h, with a stretch of 0.7.
    CHECK(study["lifetime"]["half_life"]["hours"].get<double>() == Approx(34500).margin(6900));
    for (const json& unit : study["units"]) {
        CHECK(unit["logged_hours"].get<double>() == Approx(4800));
        CHECK(unit["stretch"].get<double>() == Approx(0.7).margin(0.1));
    }
    CHECK(std::filesystem::exists(study["report"].get<std::string>()));
    for (const char* name : {"r.html", "r.pdf", "r.csv", "r.json"}) {
        REQUIRE(chamber.call({"report", "LIFE1", "--out", chamber.scratch.path(name)}).exit_code == 0);
    }
    CHECK_THAT(pdf_text(chamber.scratch.path("r.pdf")),
               Contains("PASS") && Contains("VIRTUAL BENCH") && Contains("23,000 h") && Contains("extrapolation"));
    CHECK(occurrences(chamber.scratch.read("r.html"), "<svg") == 4);
    CHECK(occurrences(chamber.scratch.read("r.csv"), ",burn_in,") == chamber.rows("burn_in_samples"));
    CHECK(json::parse(chamber.scratch.read("r.json"))["lifetime"] == study["lifetime"]);
    CHECK(chamber.rows("attempts") == 25);
    CHECK(chamber.rows("v_yields") == 0);
    CHECK(chamber.rows("switching_events") == 0);
}

TEST_CASE("a study's exit codes follow its steps", "[reliability]") {
    const Chamber chamber;
    const std::string list = chamber.scratch.write("units.csv", "\xef\xbb\xbfSerial;Note\r\n007;x\r\n<b>8;y\r\n");
    CHECK(chamber.start("drop", {"--serials", list, "--inject", "scratch@1"}).exit_code == 0);
    CHECK(chamber.start("drop", {"--serials", list}).exit_code == 0);
    CHECK(chamber.rows("attempts") == 2);
    CHECK(chamber.call({"show", "S"}).exit_code == 3);
    CHECK(chamber.at_bench("burn-in").exit_code == 2);
    CHECK(chamber.call({"decide", "S", "--serial", "007", "--verdict", "pass", "--reason", "why not"}).exit_code == 2);

    const Finished unplugged = chamber.at_bench("measure", {"--inject", "scratch@1", "--inject", "usb_unplug@2"});
    CHECK(unplugged.exit_code == 4);
    CHECK(unplugged.json()["verdict"] == "error");
    CHECK(unplugged.json()["units"][0]["verdict"] == "pass");
    CHECK(unplugged.json()["units"][1]["verdict"] == "open");

    const Finished damaged = chamber.at_bench("measure", {"--inject", "dead_pixel@2"});
    CHECK(damaged.exit_code == 1);
    CHECK(damaged.json()["units"][1]["readings"].back()["criteria"]["no_new_defect"] == "fail");
    CHECK(chamber.at_bench("measure", {"--serial", "<b>8", "--again"}).exit_code == 1);
    CHECK(chamber.call({"decide", "S", "--serial", "<b>8", "--verdict", "pass", "--reason", "dust"}).exit_code == 0);
    CHECK(chamber.call({"list"}).json()["studies"][0]["verdict"] == "pass");
    CHECK(chamber.call({"report", "S", "--out", chamber.scratch.path("r.html")}).exit_code == 0);
    CHECK_THAT(chamber.scratch.read("r.html"), Contains("&lt;b&gt;8") && Contains("An engineer ruled on 1 unit"));
}

TEST_CASE("a module that breaks down in the burn-in holds up no other", "[reliability]") {
    const Chamber chamber;
    REQUIRE(chamber.start("damp-operation", {"--units", "2"}).exit_code == 0);
    CHECK(chamber.at_bench("burn-in", {"--inject", "shorted_rail@1"}).exit_code == 3);
    const Finished measured =
        chamber.at_bench("measure", {"--hours", "120", "--inject", "shorted_rail@1", "--inject", "bubble@2"});
    CHECK(measured.exit_code == 1);
    const json units = measured.json()["units"];
    CHECK(units[0]["verdict"] == "fail");
    CHECK(units[0]["hours"] == 0);
    CHECK(units[1]["verdict"] == "pass");
    CHECK_THAT(units[1]["readings"][1]["remarks"].dump(), Contains("excused as polarizer damage"));
}

TEST_CASE("a bad call to start a study makes no database", "[reliability]") {
    const Chamber chamber;
    CHECK_THAT(chamber.start("hot-operaton", {"--units", "5"}).err, Contains("did you mean 'hot-operation'"));
    for (const Words& words :
         {Words{}, Words{"--units", "0"}, Words{"--units", "1", "--serial", "A"},
          Words{"--serial", "A", "--serial", " A"}, Words{"--units", "1", "--inject", "scratch@2"}}) {
        CHECK(chamber.start("esd", words).exit_code == 2);
    }
    CHECK_THAT(chamber.call({"start", " ", "--bench", "virtual", "--recipe", "usmp-p005", "--stress", "esd"}).err,
               Contains(": the study's name is empty"));
    CHECK(chamber.at_bench("measure").exit_code == 2);
    CHECK_FALSE(std::filesystem::exists(chamber.database));
}

TEST_CASE("a killed burn-in resumes with the same command", "[reliability]") {
    const Chamber chamber;
    REQUIRE(chamber.start("hot-operation", {"--units", "2"}).exit_code == 0);
    CHECK(chamber.at_bench("measure").exit_code == 2);
    Words command = chamber.call_of({"burn-in", "S", "--bench", "virtual"});
    command.insert(command.begin(), program_path());
    // Opened once, since the last connection to close locks the file while it folds the log in.
    std::optional<db::Database> watcher(std::in_place, chamber.database, db::Access::read);
    Process burn_in(command);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(10);
    while (!watcher->value<int>("SELECT id FROM burn_in_samples")) {
        if (std::chrono::steady_clock::now() > deadline) {
            FAIL("no sample came: " << burn_in.err_so_far());
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    watcher.reset();
    burn_in.signal(SIGKILL);
    burn_in.wait();
    const Finished resumed = chamber.at_bench("burn-in");
    CHECK(resumed.exit_code == 0);
    const json study = resumed.json();
    for (const json& unit : study["units"]) {
        CHECK(unit["hours"] == 120);
        CHECK(unit["logged_hours"].get<double>() == Approx(120));
    }
    const Finished measured = chamber.at_bench("measure");
    CHECK(measured.exit_code == 3);
    CHECK(measured.json()["grounds"] == json{"2 of 2 units passed.", "The study needs 5 units and has 2."});
}

}  // namespace
}  // namespace panelcheck::testing
