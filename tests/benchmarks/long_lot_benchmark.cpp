// Does a unit cost more late in a lot than early? Runs one lot on the virtual bench and compares the units just before
// its last with those just before a tenth of the way. PANELCHECK_LOT_UNITS sets the length, 5,000 by default.

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <fstream>

#include <benchmark/benchmark.h>
#include <unistd.h>

#include "recipes/load.h"
#include "station/lots/lot_run.h"
#include "station/lots/submission.h"
#include "tests/support/scratch.h"

namespace panelcheck::station {
namespace {

constexpr std::int64_t units_to_a_fault = 50;

struct Cost {
    double wall_ms = 0;
    double cpu_ms = 0;
    double resident_mib = 0;
};

double resident_mib() {
    double size = 0;
    double resident = 0;
    std::ifstream("/proc/self/statm") >> size >> resident;
    return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / (1U << 20U);
}

/// A unit, and all that the console asks after each.
Cost run_unit(LotRun& run, const Attendance& attendance, bool faulty) {
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t cpu_start = std::clock();
    const RecordedTest test =
        run.test_next("", attendance, faulty ? std::vector<std::string>{"dead_pixel"} : std::vector<std::string>{});
    if (test.result.judgement.verdict == Verdict::error) {
        throw std::runtime_error(test.result.error);
    }
    benchmark::DoNotOptimize(run.counts());
    benchmark::DoNotOptimize(run.open_reviews());
    return {in_milliseconds(std::chrono::steady_clock::now() - start),
            1e3 * static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC, resident_mib()};
}

/// Over the fiftieth of the lot that ends at `unit`.
double median_at(const std::vector<Cost>& costs, std::int64_t unit, double Cost::*figure) {
    std::vector<double> values;
    for (std::int64_t i = unit - std::ssize(costs) / 50; i < unit; ++i) {
        values.push_back(costs.at(i).*figure);
    }
    std::ranges::sort(values);
    return values.at(values.size() / 2);
}

void long_lot(benchmark::State& state) {
    const std::int64_t units = state.range(0);
    const testing::Scratch scratch;
    db::Database database(scratch.path("lot.db"), db::Access::create);
    TestStation station("virtual", load_recipe("usmp-p005"));
    const Person person = Person::unverified();
    LotRun run(database, station, person,
               start_lot(database, person, station.recipe(), station.identity(),
                         {.name = "L", .size = units, .seed = 1, .test_all = true}));
    Observer observer;
    const StopRequest stop;
    run.record_room_check(
        station.default_operator().checklist(run.room_checks_due(), Patience(stop, std::chrono::seconds(1))));

    std::vector<Cost> costs;
    costs.reserve(units);
    while (state.KeepRunning()) {
        while (const auto unit = run.next_unit()) {
            costs.push_back(
                run_unit(run, {station.default_operator(), observer, stop}, unit->position % units_to_a_fault == 1));
        }
    }
    const std::pair<std::string, double Cost::*> figures[] = {
        {"wall_ms", &Cost::wall_ms}, {"cpu_ms", &Cost::cpu_ms}, {"resident_mib", &Cost::resident_mib}};
    for (const auto& [name, figure] : figures) {
        const double early = median_at(costs, units / 10, figure);
        state.counters[name + "_early"] = early;
        state.counters[name + "_late_over_early"] = median_at(costs, units, figure) / early;
    }
    state.counters["database_kib_a_unit"] =
        static_cast<double>(std::filesystem::file_size(database.path())) / 1024 / static_cast<double>(units);
}

std::int64_t lot_units() noexcept {
    const char* given = std::getenv("PANELCHECK_LOT_UNITS");
    return given != nullptr ? std::max(50LL, std::strtoll(given, nullptr, 10)) : 5000;
}

BENCHMARK(long_lot)->Arg(lot_units())->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace panelcheck::station
