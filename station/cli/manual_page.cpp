#include "station/cli/manual_page.h"

#include <fmt/core.h>

#include "vocabulary/version.h"

namespace panelcheck::cli {
namespace {

constexpr const char* opening = R"roff(.SH NAME
panelcheck \- test and inspect passive-matrix OLED modules
.SH SYNOPSIS
.B panelcheck
.I COMMAND
.RI [ OPTIONS ]
.RB [ \-\-json ]
.SH DESCRIPTION
panelcheck powers a module, drives test patterns, measures current and light, photographs it, judges it by its
datasheet, and accepts or rejects its lot by MIL-STD-105E or MIL-STD-1916.
.PP
With
.B \-\-json
any command prints one object on standard output, for errors too. Progress goes to standard error.
.SH COMMANDS
)roff";

constexpr const char* closing = R"roff(.SH EXIT STATUS
.IP 0
Pass, lot accepted, or done.
.IP 1
Fail, or lot rejected.
.IP 2
Bad call or bad input; nothing was changed.
.IP 3
A person must decide, or the lot is still open.
.IP 4
The station could not judge.
.SH FILES
.TP
.I $XDG_DATA_HOME/panelcheck/
The default database and its pictures; ~/.local/share/panelcheck/ when that is not set.
.SH SEE ALSO
The pages under share/doc/panelcheck/ in the prefix that panelcheck is installed in.
)roff";

/// One line of plain text, which roff must not take for a request.
std::string escaped(std::string_view text) {
    std::string roff = "\\&";
    for (const char letter : text) {
        if (letter == '\\') {
            roff += "\\e";
        } else if (letter == '-') {
            roff += "\\-";
        } else if (letter == '\n') {
            roff += "\n\\&";
        } else {
            roff += letter;
        }
    }
    return roff;
}

std::string entries(const std::string& parent, const std::vector<Command>& commands) {
    std::string roff;
    for (const Command& command : commands) {
        const std::string name = parent + " " + command.name;
        if (!command.run) {
            roff += entries(name, command.subcommands);
            continue;
        }
        roff += fmt::format(".SS {}\n{}.\n", name, escaped(command.summary));
        for (const Option& option : command.options) {
            const bool named = option.name.starts_with("--");
            roff += fmt::format(
                ".TP\n\\fB{}\\fR \\fI{}\\fR{}\n{}\n", escaped(option.name), escaped(named ? option.value_name : ""),
                named && option.form == Option::Form::required ? " (required)" : "", escaped(option.help));
        }
        roff += fmt::format(".PP\n.EX\n{}\n.EE\n", escaped(command.example));
    }
    return roff;
}

}  // namespace

std::string manual_page(const std::vector<Command>& commands) {
    return fmt::format(".\\\" -*- coding: utf-8 -*-\n.TH PANELCHECK 1 \"\" \"panelcheck {}\"\n{}{}{}",
                       program_version(), opening, entries("panelcheck", commands), closing);
}

}  // namespace panelcheck::cli
