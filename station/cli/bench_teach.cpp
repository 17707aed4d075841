#include "station/cli/bench_teach.h"

#include <iostream>

#include <fmt/core.h>

#include "recipes/load.h"
#include "station/calibration/teaching.h"
#include "station/cli/lesson_text.h"
#include "station/sequence/terminal_operator.h"

namespace panelcheck::cli {
namespace {

ExitCode teach_bench(const Arguments& arguments) {
    const Recipe recipe = load_recipe(arguments.text("--recipe"));
    const std::size_t wanted = arguments.has("--modules")
                                   ? arguments.integer("--modules", vision::fewest_to_teach, vision::most_to_teach)
                                   : vision::usual_to_teach;
    const std::unique_ptr<fixtures::Bench> bench = fixtures::open_bench(arguments.text("--bench"), recipe);
    const bool is_virtual = bench->identity().is_virtual;
    station::BenchTeaching teaching(*bench);
    const station::StopRequest stop;
    while (teaching.count() < wanted) {
        const std::string request =
            fmt::format("Module {} of {}. {} Then press Enter.", teaching.count() + 1, wanted, teaching.preparation());
        if (!is_virtual && !station::TerminalOperator().ask(request, {stop, std::chrono::minutes(10)})) {
            throw StationError("nothing was stored, since nobody said that the next module is in the nest");
        }
        try {
            teaching.add(*bench, stop);
        } catch (const InputError& refusal) {
            if (is_virtual) {
                throw;
            }
            std::cerr << refusal.what() << ". Put that right, or take another module.\n";
        }
    }
    print_lesson(arguments,
                 teaching.finish(arguments.has("--out") ? std::optional(arguments.text("--out")) : std::nullopt));
    return ExitCode::done;
}

}  // namespace

Command bench_teach_subcommand() {
    return {"teach",
            "Photograph sound modules, and learn from them what their type looks like on this bench",
            "panelcheck bench teach --bench line-1.toml --recipe usmp-p005",
            {bench_option(),
             recipe_option(),
             {"--modules", "N", "How many, from 6 to 16 (default: 8)"},
             {"--out", "FOLDER", "Write it there, for 'inspect --taught', and leave the bench's own as it is"}},
            teach_bench};
}

}  // namespace panelcheck::cli
