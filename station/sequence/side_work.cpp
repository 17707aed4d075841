#include "station/sequence/side_work.h"

#include <algorithm>

namespace panelcheck::station {

void SideWork::add(std::function<void()> job) {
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

void SideWork::finish() {
    if (last_job_.valid()) {
        const drivers::OffTheClock waiting(clock_);
        last_job_.get();
    }
    clock_.pause(std::max(free_at_ - clock_.now(), Duration{}));
}

}  // namespace panelcheck::station
