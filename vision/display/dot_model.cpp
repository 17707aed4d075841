#include "vision/display/dot_model.h"

#include <mutex>

namespace panelcheck::vision {

DotModel::Edge::Edge(double sigma, int pixels) {
    for (int i = 0; i < steps; ++i) {
        for (int pixel = 0; pixel < pixels; ++pixel) {
            const double inside = (i - steps / 2.0) / steps_per_px + pixel - (pixels - 1) / 2.0;
            rise_[i] += normal_share(static_cast<float>(inside / sigma)) / static_cast<float>(pixels);
        }
    }
}

const DotModel::Edge& DotModel::edge_for(double sigma, bool binned) {
    constexpr double sigma_step = 0.04;
    constexpr int sigmas = 128;
    static std::array<std::once_flag, 2 * sigmas> made;
    static std::array<std::optional<Edge>, 2 * sigmas> edges;
    const int step = std::clamp(cvRound(sigma / sigma_step), 1, sigmas - 1);
    const int index = 2 * step + (binned ? 1 : 0);
    std::call_once(made[index], [&] { edges[index].emplace(step * sigma_step, binned ? bin_px : 1); });
    return *edges[index];
}

DotModel::DotModel(const DotGrid& grid, const DotShape& shape, cv::Point2d pixel, bool binned)
    : edge_(edge_for(shape.blur.at(pixel).sigma, binned)) {
    const double pixel_mm = grid.mapping().mm_per_pixel(grid.mapping().unproject(pixel));
    pitch_ = bare(grid.geometry().pitch) / pixel_mm;
    half_ = shape.size_mm / 2 / pixel_mm;
}

}  // namespace panelcheck::vision
