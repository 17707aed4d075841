#include "station/sequence/analyst.h"

#include <algorithm>

namespace panelcheck::station {

Analyst::Analyst(const vision::CaptureSetup& setup, const Recipe& recipe, const vision::Calibration* calibration,
                 drivers::Clock& clock)
    : clock_(clock), inspector_(setup, recipe, calibration) {}

Analyst::~Analyst() {
    abandoned_ = true;
}

void Analyst::queue(std::function<void()> job) {
    last_job_ = std::async(std::launch::async, [this, handed_over = clock_.now(), job = std::move(job),
                                                earlier = std::move(last_job_)]() mutable {
        if (earlier.valid()) {
            earlier.get();
        }
        if (abandoned_) {
            return;
        }
        const auto start = std::chrono::steady_clock::now();
        job();
        const Duration took = std::chrono::steady_clock::now() - start;
        busy_ += took;
        free_at_ = std::max(free_at_, handed_over) + took;
    });
}

void Analyst::add(const vision::Frame& frame) {
    queue([this, frame] { inspector_.add(frame); });
}

void Analyst::close() {
    queue([this] { inspection_ = inspector_.finish(); });
}

vision::Inspection Analyst::collect() {
    {
        const drivers::OffTheClock waiting(clock_);
        last_job_.get();
    }
    clock_.pause(std::max(free_at_ - clock_.now(), Duration{}));
    return std::move(inspection_);
}

}  // namespace panelcheck::station
