#include "vision/focus.h"

#include "vision/signal/edge_blur.h"

namespace panelcheck::vision {

std::optional<double> focus_blur_px(const cv::Mat& image) {
    if (std::min(image.cols, image.rows) < 16) {
        return std::nullopt;
    }
    CaptureSetup setup;
    setup.bits = 8;  // the figure does not depend on the scale, so the fewest bits keep the faintest edges
    const Exposure exposure(image, image.channels() == 1 ? setup : CaptureSetup{});
    return edge_blur_px(exposure, exposure.bounds());
}

}  // namespace panelcheck::vision
