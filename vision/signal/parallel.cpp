#include "vision/signal/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace panelcheck::vision {
namespace {

/// Past a few threads the frames come no faster from memory.
constexpr std::size_t max_threads = 4;
thread_local bool within_job = false;

}  // namespace

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& job) {
    static const std::size_t cores = std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, max_threads);
    if (within_job || count < 2) {
        for (std::size_t i = 0; i < count; ++i) {
            job(i);
        }
        return;
    }
    std::vector<std::exception_ptr> failures(count);
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
        within_job = true;
        for (std::size_t i = next++; i < count; i = next++) {
            try {
                job(i);
            } catch (...) {
                failures[i] = std::current_exception();
            }
        }
        within_job = false;
    };
    {
        std::vector<std::jthread> helpers;
        while (helpers.size() + 1 < std::min(cores, count)) {
            helpers.emplace_back(work);
        }
        work();
    }
    for (const std::exception_ptr& failure : failures) {
        if (failure) {
            std::rethrow_exception(failure);
        }
    }
}

void for_each_row(int rows, const std::function<void(int)>& job) {
    constexpr int band_rows = 32;
    in_parallel((rows + band_rows - 1) / band_rows, [&](std::size_t band) {
        const int first = static_cast<int>(band) * band_rows;
        for (int row = first; row < std::min(first + band_rows, rows); ++row) {
            job(row);
        }
    });
}

}  // namespace panelcheck::vision
