#pragma once

#include <vector>

#include <opencv2/core.hpp>

namespace panelcheck::vision {

/// The few highest values in each cell, of the maps that it is given.
class Ranks {
public:
    explicit Ranks(std::size_t kept) : kept_(kept) {}

    void add(const cv::Mat1f& map) {
        cv::Mat rest = map.clone();
        cv::Mat lower;
        for (cv::Mat& high : highest_) {
            cv::min(high, rest, lower);
            cv::max(high, rest, high);
            cv::swap(rest, lower);
        }
        if (highest_.size() < kept_) {
            highest_.push_back(rest);
        }
    }

    /// 0 is the highest.
    cv::Mat1f at(std::size_t rank) const { return highest_.at(rank); }
    cv::Mat1f median_of(std::size_t count) const { return cv::Mat1f((at((count - 1) / 2) + at(count / 2)) / 2); }

private:
    std::size_t kept_;
    std::vector<cv::Mat> highest_;
};

}  // namespace panelcheck::vision
