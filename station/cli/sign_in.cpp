#include "station/cli/sign_in.h"

#include <iostream>
#include <sstream>

#include <termios.h>
#include <unistd.h>

#include "station/cli/record_options.h"
#include "station/sequence/terminal_operator.h"

namespace panelcheck::cli {
namespace {

constexpr std::chrono::minutes pin_time{5};

class EchoOff {
public:
    EchoOff() : is_terminal_(tcgetattr(STDIN_FILENO, &before_) == 0) {
        if (is_terminal_) {
            termios quiet = before_;
            quiet.c_lflag = (quiet.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
            tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
        }
    }
    ~EchoOff() {
        if (is_terminal_) {
            tcsetattr(STDIN_FILENO, TCSANOW, &before_);
        }
    }
    EchoOff(const EchoOff&) = delete;
    EchoOff& operator=(const EchoOff&) = delete;

    bool is_terminal() const { return is_terminal_; }

private:
    termios before_{};
    bool is_terminal_;
};

}  // namespace

Option user_option() {
    return {"--user", "NAME", "Who is acting. Once users exist, the PIN is asked for, or read from standard input"};
}

std::string read_pin(const std::string& prompt) {
    const station::StopOnSignals until_echo_is_back;
    const EchoOff echo_off;
    const station::StopRequest stop;
    std::ostringstream unseen;
    station::TerminalOperator terminal(STDIN_FILENO, echo_off.is_terminal() ? std::cerr : unseen);
    if (auto pin = terminal.ask(prompt + ":", station::Patience(stop, pin_time))) {
        return std::move(*pin);
    }
    throw InputError(prompt + ": none was given. Type it at a terminal, or send it as a line of standard input");
}

station::Person acting_person(const Arguments& arguments, db::Database& database) {
    return acting_person(arguments, &database);
}

station::Person acting_person(const Arguments& arguments, db::Database* database) {
    const auto name = optional_text(arguments, "--user");
    if (database == nullptr || !station::sign_in_required(*database)) {
        return station::Person::unverified(name);
    }
    if (!name) {
        throw InputError("this database has users: say who you are with --user");
    }
    return station::Person::sign_in(*database, *name, read_pin("PIN for " + *name));
}

}  // namespace panelcheck::cli
