#include "vision/signal/tiles.h"

#include "vision/signal/kernels.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {

void resample(const cv::Mat1f& from, const Tile& tile, cv::Mat1f& to) {
    const cv::Rect2f inside(0.5F, 0.5F, static_cast<float>(from.cols - 2), static_cast<float>(from.rows - 2));
    for (int y = 0; y < tile.area.height; ++y) {
        const cv::Point2f first = tile.first + tile.down * y;
        float* out = to[tile.area.y + y] + tile.area.x;
        if (inside.contains(first) && inside.contains(first + tile.across * tile.area.width)) {
            kernels().sample_line(from[0], static_cast<int>(from.step[0] / sizeof(float)), first.x, first.y,
                                  tile.across.x, tile.across.y, tile.area.width, out);
            continue;
        }
        for (int x = 0; x < tile.area.width; ++x) {
            out[x] = interpolate(from, first + tile.across * x);
        }
    }
}

}  // namespace panelcheck::vision
