#pragma once

#include <utility>
#include <vector>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

using Group = std::vector<cv::Point>;

/// Adds to `group` every element within `jump` of it, again and again, for which take(element) is true.
/// `take` must see to it that it says so only once for each.
template <typename Take>
void spread(Group& group, cv::Size size, int jump, Take take) {
    for (std::size_t next = 0; next < group.size(); ++next) {
        const cv::Point from = group[next];
        for (int y = std::max(from.y - jump, 0); y <= std::min(from.y + jump, size.height - 1); ++y) {
            for (int x = std::max(from.x - jump, 0); x <= std::min(from.x + jump, size.width - 1); ++x) {
                if (take(cv::Point(x, y))) {
                    group.emplace_back(x, y);
                }
            }
        }
    }
}

/// The non-zero elements, grouped by nearness; only groups with an element of at least `seed` count. Clears them.
inline std::vector<Group> take_groups(cv::Mat1b& flags, int jump, int seed = 1) {
    std::vector<Group> groups;
    const auto take = [&](cv::Point at) { return std::exchange(flags(at), 0) != 0; };
    for (int y = 0; y < flags.rows; ++y) {
        const std::uint8_t* row = flags[y];
        std::uint8_t highest = 0;
        for (int x = 0, width = flags.cols; x < width; ++x) {
            highest = std::max(highest, row[x]);
        }
        for (int x = 0; highest >= seed && x < flags.cols; ++x) {
            if (row[x] >= seed) {
                flags(y, x) = 0;
                spread(groups.emplace_back(1, cv::Point(x, y)), flags.size(), jump, take);
            }
        }
    }
    return groups;
}

}  // namespace panelcheck::vision
