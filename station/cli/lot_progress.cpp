#include "station/cli/lot_progress.h"

#include <cmath>
#include <cstdlib>

#include <fmt/core.h>
#include <unistd.h>

#include "station/cli/batch.h"
#include "station/cli/lot_text.h"

namespace panelcheck::cli {
namespace {

constexpr std::size_t bar_width = 24;

bool can_redraw() {
    const char* kind = std::getenv("TERM");
    return kind != nullptr && std::string_view(kind) != "dumb";
}

}  // namespace

LotProgress::LotProgress(std::int64_t tested, std::int64_t drawn, bool person_is_asked)
    : first_(tested),
      tested_(tested),
      drawn_(drawn),
      on_terminal_(isatty(STDERR_FILENO) == 1),
      with_bar_(on_terminal_ && can_redraw() && !person_is_asked) {}

LotProgress::~LotProgress() {
    clear_bar();
}

void LotProgress::on_step(station::TestStep step, double done) {
    if (with_bar_) {
        const double share = (static_cast<double>(tested_) + done) / static_cast<double>(drawn_);
        const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
        print_progress(fmt::format("\r\033[K[{:.<{}}] {}/{}  {:<14}  {}", filled, bar_width, tested_ + 1, drawn_,
                                   name_of(step), time_left()));
    }
}

void LotProgress::unit_recorded(const station::RecordedTest& test) {
    const Judgement& judgement = test.result.judgement;
    const std::int64_t position = tested_ + 1;
    if (judgement.verdict != Verdict::error) {
        ++tested_;
        unit_time_ = (std::chrono::steady_clock::now() - started_) / static_cast<double>(tested_ - first_);
    }
    std::string line = fmt::format("{:>{}}/{}  {}  {}", position, std::to_string(drawn_).size(), drawn_, test.serial,
                                   verdict_text(judgement.verdict, judgement.violates(DefectClass::major),
                                                judgement.violates(DefectClass::minor)));
    if (const std::string grounds = grounds_text(judgement, test.result.error); !grounds.empty()) {
        line += ": " + grounds;
    }
    if (on_terminal_ && !with_bar_ && !time_left().empty()) {
        line += "  (" + time_left() + ")";
    }
    clear_bar();
    print_progress(line + "\n");
}

std::string LotProgress::time_left() const {
    if (tested_ == first_ || tested_ == drawn_) {
        return "";
    }
    const long seconds = std::lround(std::ceil(unit_time_.count() * static_cast<double>(drawn_ - tested_)));
    if (seconds >= 3600) {
        return fmt::format("{} h {:02} min left", seconds / 3600, seconds / 60 % 60);
    }
    return seconds >= 60 ? fmt::format("{} min {:02} s left", seconds / 60, seconds % 60)
                         : fmt::format("{} s left", seconds);
}

void LotProgress::clear_bar() const {
    if (with_bar_) {
        print_progress("\r\033[K");
    }
}

}  // namespace panelcheck::cli
