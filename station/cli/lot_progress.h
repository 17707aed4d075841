#pragma once

#include <chrono>

#include "station/lots/recorded_test.h"

namespace panelcheck::cli {

/// On standard error: a line for each unit, and on a terminal a bar beneath them with the time remaining.
class LotProgress : public station::Observer {
public:
    /// A bar would be in the way of the questions that a person is asked.
    LotProgress(std::int64_t tested, std::int64_t drawn, bool person_is_asked);
    ~LotProgress() override;
    LotProgress(const LotProgress&) = delete;
    LotProgress& operator=(const LotProgress&) = delete;

    void on_step(station::TestStep step, double done) override;
    void unit_recorded(const station::RecordedTest& test);

private:
    std::string time_left() const;
    void clear_bar() const;

    std::int64_t first_;
    std::int64_t tested_;
    std::int64_t drawn_;
    bool on_terminal_;
    bool with_bar_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    std::chrono::duration<double> unit_time_{};
};

}  // namespace panelcheck::cli
