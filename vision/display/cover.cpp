#include "vision/display/cover.h"

#include <cmath>
#include <numbers>

#include <opencv2/imgproc.hpp>

namespace panelcheck::vision {
namespace {

constexpr double blur_px = 2;

/// The greatest share of the square at a dot's middle that the mark can hide. Blur spreads a shadow, and adds nothing.
double most_hidden(const Mark& mark, double box) {
    if (mark.shape == Mark::Shape::spot) {
        return (mark.width.value + blur_px) * (mark.length.value + blur_px) / (box * box);
    }
    const double across =
        (mark.shape == Mark::Shape::ring ? mark.rim + 1 : mark.width.value + mark.width.uncertainty) / box;
    const double corners_left = std::max(1 - across / std::numbers::sqrt2, 0.0);
    return std::max(across, 1 - corners_left * corners_left);
}

}  // namespace

void Cover::add(const Mark& mark, bool emits) {
    const double box = grid_.box_px();
    const cv::Rect area = mark.bounds(box);
    std::vector<cv::Point> corners;
    for (const cv::Point corner :
         {area.tl(), area.br(), cv::Point(area.x, area.br().y), cv::Point(area.br().x, area.y)}) {
        corners.emplace_back(grid_.to_cell(corner));
    }
    const cv::Rect cells = cv::boundingRect(corners) & cv::Rect({}, grid_.size());
    const double most = most_hidden(mark, box);
    for (int row = cells.y; row < cells.br().y; ++row) {
        for (int col = cells.x; col < cells.br().x; ++col) {
            const cv::Point2f centre = grid_.centre({col, row});
            if (!area.contains(centre)) {
                continue;
            }
            const double share = std::min(most, 0.6 + (blur_px - mark.distance_to(centre)) / box);
            shaded_(row, col) += std::max(static_cast<float>(share), 0.0F);
            if (emits && share > 0) {
                brightened_(row, col) = 1;
            }
        }
    }
}

bool Cover::explains(cv::Point cell, float ratio) const {
    constexpr float slack = 0.1F;
    return ratio > 1 ? brightened(cell) : shaded_(cell) > 0 && 1 - ratio < shaded_(cell) + slack;
}

}  // namespace panelcheck::vision
