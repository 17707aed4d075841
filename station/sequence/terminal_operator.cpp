#include "station/sequence/terminal_operator.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <iostream>
#include <sstream>

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "files/text.h"

namespace panelcheck::station {
namespace {

bool is_yes(const std::string& answer) {
    return folded_name(answer) == "y" || folded_name(answer) == "yes";
}

/// The answers that a list of the untrue items' numbers gives; none when it is no such list.
std::vector<ChecklistAnswer> read_answers(std::string typed, const std::vector<ChecklistItem>& items) {
    std::vector<ChecklistAnswer> answers(items.size());
    std::transform(items.begin(), items.end(), answers.begin(), [](const ChecklistItem& item) {
        return ChecklistAnswer{item.id, true};
    });
    if (is_yes(typed)) {
        return answers;
    }
    std::replace(typed.begin(), typed.end(), ',', ' ');
    std::istringstream words(typed);
    bool any = false;
    for (std::string word; words >> word; any = true) {
        const double number = parse_decimal(word).value_or(0);
        if (number < 1 || number > static_cast<double>(items.size()) || number != std::floor(number)) {
            return {};
        }
        answers[static_cast<std::size_t>(number) - 1].good = false;
    }
    return any ? answers : std::vector<ChecklistAnswer>{};
}

}  // namespace

TerminalOperator::TerminalOperator() : TerminalOperator(STDIN_FILENO, std::cerr) {}

std::optional<std::string> TerminalOperator::ask(const std::string& question, const Patience& patience) {
    constexpr int look_up_ms = 50;
    constexpr std::size_t longest_answer = 1000;
    tcflush(input_, TCIFLUSH);  // what was typed before the question is no answer to it
    output_ << question << ' ' << std::flush;
    std::string line;
    while (!patience.over() && line.size() < longest_answer) {
        pollfd waiting{input_, POLLIN, 0};
        if (poll(&waiting, 1, look_up_ms) <= 0) {
            continue;
        }
        // A byte at a time, so that the lines after this one are left for whoever reads next.
        char letter = 0;
        const ssize_t count = read(input_, &letter, 1);
        if ((count == 1 && letter == '\n') || (count == 0 && !line.empty())) {
            return std::string(trimmed(line.substr(0, line.find('\r'))));
        }
        if (count == 1) {
            line += letter;
        } else if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
            break;
        }
    }
    output_ << "(no answer)\n";
    return std::nullopt;
}

void TerminalOperator::ask_for_press(const TouchTarget& target) {
    output_ << "Press the cross on the display (" << target.number << " of " << target.count << ").\n" << std::flush;
}

std::optional<bool> TerminalOperator::yes_or_no(const std::string& question, const Patience& patience) {
    while (const std::optional<std::string> answer = ask(question + " [y/n]", patience)) {
        if (is_yes(*answer) || folded_name(*answer) == "n" || folded_name(*answer) == "no") {
            return is_yes(*answer);
        }
    }
    return std::nullopt;
}

std::optional<bool> TerminalOperator::confirm_pressed(const TouchTarget& /*target*/, const Patience& patience) {
    return yes_or_no("No press was felt. Did you press the cross?", patience);
}

bool TerminalOperator::wipe(const std::vector<Finding>& marks, const Patience& patience) {
    for (const Finding& mark : marks) {
        output_ << "Found: " << describe(mark) << ".\n";
    }
    return yes_or_no("It may be dust. The power is off: wipe the glass once, and close the cover. Is that done?",
                     patience)
        .value_or(false);
}

std::vector<ChecklistAnswer> TerminalOperator::checklist(const std::vector<ChecklistItem>& items,
                                                         const Patience& patience) {
    for (std::size_t item = 0; item < items.size(); ++item) {
        output_ << "  " << item + 1 << ". " << items[item].text << '\n';
    }
    while (const std::optional<std::string> typed =
               ask("Type y if all are true, or the numbers of those that are not:", patience)) {
        if (std::vector<ChecklistAnswer> answers = read_answers(*typed, items); !answers.empty()) {
            return answers;
        }
    }
    return {};
}

std::optional<Millimetres> TerminalOperator::chip_depth(const Finding& chip, const Patience& patience) {
    constexpr double deepest_mm = 10;
    output_ << "Found: " << describe(chip) << ".\n";
    while (const std::optional<std::string> typed =
               ask("Type its depth in mm, or nothing to leave it for review:", patience)) {
        if (typed->empty()) {
            break;
        }
        if (const double depth = parse_decimal(*typed).value_or(0); depth > 0 && depth <= deepest_mm) {
            return Millimetres(depth);
        }
    }
    return std::nullopt;
}

}  // namespace panelcheck::station
