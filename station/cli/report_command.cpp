#include <nlohmann/json.hpp>

#include "reports/write.h"
#include "station/cli/command.h"

namespace panelcheck::cli {
namespace {

Option out_option() {
    return {"--out", "FILE", "Where to write it. The suffix picks .html, .pdf, .csv or .json", Option::Form::required};
}

std::optional<std::string> given(const Arguments& arguments, const std::string& name) {
    return arguments.has(name) ? std::optional(arguments.text(name)) : std::nullopt;
}

template <typename Write>
ExitCode run_report(const Arguments& arguments, const Write& write) {
    const std::string out = arguments.text("--out");
    write(db::Database(database_path(arguments), db::Access::read), out);
    print_result(arguments, {{"report", out}}, "Report: " + out + "\n");
    return ExitCode::done;
}

ExitCode report_lot(const Arguments& arguments) {
    std::optional<int> submission;
    if (arguments.has("--submission")) {
        submission = static_cast<int>(arguments.integer("--submission", 1, std::numeric_limits<int>::max()));
    }
    return run_report(arguments, [&](const db::Database& database, const std::string& out) {
        reports::write_lot_report(database, arguments.text("LOT"), out, submission);
    });
}

ExitCode report_module(const Arguments& arguments) {
    return run_report(arguments, [&](const db::Database& database, const std::string& out) {
        reports::write_module_report(database, arguments.text("SERIAL"), out);
    });
}

ExitCode report_trends(const Arguments& arguments) {
    const db::TrendFilter filter{given(arguments, "--part"), given(arguments, "--supplier"), given(arguments, "--from"),
                                 given(arguments, "--to"),
                                 arguments.has("--virtual") ? std::optional(true) : std::nullopt};
    return run_report(arguments, [&](const db::Database& database, const std::string& out) {
        reports::write_trend_report(database, filter, out);
    });
}

}  // namespace

Command report_command() {
    const Command lot{"lot",
                      "A lot's certificate, with its defects, measurements and units",
                      "panelcheck report lot L1 --out L1.pdf",
                      {{"LOT", "NAME", "The lot", Option::Form::required},
                       {"--submission", "N", "An earlier submission of the lot (default: the latest)"},
                       database_option(),
                       out_option()},
                      report_lot};
    const Command module{
        "module",
        "One module's verdict, measurements, findings and attempts",
        "panelcheck report module L1-0042 --out L1-0042.html",
        {{"SERIAL", "TEXT", "The module's serial", Option::Form::required}, database_option(), out_option()},
        report_module};
    const Command trends{"trends",
                         "Yield, lot history, control charts and likely faults of the station",
                         "panelcheck report trends --part rex012864a --from 2026-01-01 --out trends.pdf",
                         {{"--part", "PART", "Only this part, by its number or its recipe's name"},
                          {"--supplier", "NAME", "Only this supplier's lots"},
                          {"--from", "DATE", "The first day, in UTC, such as 2026-01-31"},
                          {"--to", "DATE", "The last day"},
                          {"--virtual", "", "The virtual bench's records (default: real benches', if there are any)",
                           Option::Form::flag},
                          database_option(),
                          out_option()},
                         report_trends};
    return {"report", "Write a report as HTML, PDF, CSV or JSON", lot.example, {}, {}, {lot, module, trends}};
}

}  // namespace panelcheck::cli
