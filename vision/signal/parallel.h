#pragma once

#include <cstddef>
#include <functional>
#include <iterator>
#include <vector>

namespace panelcheck::vision {

/// Calls `job` for 0 to count - 1 on the machine's cores, or on this thread alone from within another job.
/// Of the jobs that throw, the exception of the lowest comes out once all have ended.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& job);

/// The items that the jobs give, in the jobs' order.
template <typename Item, typename Job>
std::vector<Item> gather_in_parallel(std::size_t count, Job job) {
    std::vector<std::vector<Item>> parts(count);
    in_parallel(count, [&](std::size_t i) { parts[i] = job(i); });
    std::vector<Item> items;
    for (std::vector<Item>& part : parts) {
        std::move(part.begin(), part.end(), std::back_inserter(items));
    }
    return items;
}

/// In parallel for the rows of an image, a band at a time.
void for_each_row(int rows, const std::function<void(int)>& job);

}  // namespace panelcheck::vision
