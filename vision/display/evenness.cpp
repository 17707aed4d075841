#include "vision/display/evenness.h"

#include <cmath>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

void gather_levels(const std::vector<const DotLevels*>& frames, const DotGrid& grid, Evenness& evenness) {
    evenness.level = cv::Mat1f(grid.size(), 0.0F);
    evenness.bleed = cv::Mat1f(grid.size(), 0.0F);
    std::vector<int> counts(grid.size().area());
    for (const DotLevels* frame : frames) {
        const cv::Mat1f bleed = grid.bleed(frame->told);
        for (int i = 0; i < grid.size().area(); ++i) {
            if (frame->told[0][i] == 255) {
                evenness.level[0][i] += frame->level[0][i];
                evenness.bleed[0][i] = std::max(evenness.bleed[0][i], bleed[0][i]);
                ++counts[i];
            }
        }
    }
    for (int i = 0; i < grid.size().area(); ++i) {
        evenness.level[0][i] = counts[i] == 0 ? NAN : evenness.level[0][i] / static_cast<float>(counts[i]);
    }
}

/// From the pixels that are alive and, where there are enough of those, have no dark neighbour to lose light to.
Bowl fit_normal(const Evenness& evenness, const DotGrid& grid) {
    std::vector<float> sample = sample_of(evenness.level, 1000);
    const float alive = 0.3F * quantile(sample, 0.9);
    std::vector<Bowl::Sample> whole;
    std::vector<Bowl::Sample> all;
    const int count = grid.size().area();
    const int stride = count > 3000 ? 7 : 3;
    for (int i = 0; i < count; i += stride) {
        const cv::Point cell(i % grid.size().width, i / grid.size().width);
        if (evenness.level(cell) > alive) {
            all.push_back({grid.centre(cell), evenness.level(cell)});
            if (evenness.bleed(cell) == 0) {
                whole.push_back(all.back());
            }
        }
    }
    // A coarse frame may be a photo taken at a slant, in which any tilt can be the camera's.
    constexpr double sound_tilt = 0.2;
    return {whole.size() >= 30 ? whole : all, grid.frame(), vignetting, grid.fine() ? sound_tilt : Bowl::any_tilt};
}

}  // namespace

Evenness measure_evenness(const std::vector<const DotLevels*>& frames, const DotGrid& grid) {
    Evenness evenness;
    gather_levels(frames, grid, evenness);
    const Bowl normal = fit_normal(evenness, grid);
    evenness.normal.create(grid.size());
    for (int row = 0; row < grid.size().height; ++row) {
        for (int col = 0; col < grid.size().width; ++col) {
            evenness.normal(row, col) = std::max(normal.at(grid.centre({col, row})), 1e-4F);
        }
    }
    evenness.ratio.create(grid.size());
    std::vector<float> steps;
    std::vector<float> normals;
    for (int i = 0; i < grid.size().area(); ++i) {
        const float ratio = evenness.ratio[0][i] = evenness.level[0][i] / evenness.normal[0][i];
        if (i % 5 == 1 && !std::isnan(ratio + evenness.ratio[0][i - 1])) {
            steps.push_back(ratio - evenness.ratio[0][i - 1]);
        }
        if (!std::isnan(ratio) && (i % 7 == 0 || normals.size() < 50)) {
            normals.push_back(evenness.normal[0][i]);
        }
    }
    evenness.scatter = robust_sigma(steps) / std::sqrt(2.0F);
    evenness.usual = median(normals);
    return evenness;
}

}  // namespace panelcheck::vision
