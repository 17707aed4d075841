#include "vision/display/cover.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

namespace panelcheck::vision {

void Cover::add(const Mark& mark, bool emits) {
    constexpr double blur_px = 2;
    const double box = grid_.box_px();
    const cv::Rect area = mark.bounds(box);
    std::vector<cv::Point> corners;
    for (const cv::Point corner :
         {area.tl(), area.br(), cv::Point(area.x, area.br().y), cv::Point(area.br().x, area.y)}) {
        corners.emplace_back(grid_.to_cell(corner));
    }
    const cv::Rect cells = cv::boundingRect(corners) & cv::Rect({}, grid_.size());
    const double across = (mark.shape == Mark::Shape::ring ? mark.rim : mark.width.value) + blur_px;
    const double most =
        mark.shape == Mark::Shape::spot ? across * (mark.length.value + blur_px) / (box * box) : 1.4 * across / box;
    for (int row = cells.y; row < cells.br().y; ++row) {
        for (int col = cells.x; col < cells.br().x; ++col) {
            const cv::Point2f centre = grid_.centre({col, row});
            if (!area.contains(centre)) {
                continue;
            }
            const double share = std::min(most, 0.6 + (blur_px - mark.distance_to(centre)) / box);
            shaded_(row, col) = std::max(shaded_(row, col), static_cast<float>(share));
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
