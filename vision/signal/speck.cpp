#include "vision/signal/speck.h"

#include <opencv2/imgproc.hpp>

#include "vision/signal/exposure.h"
#include "vision/signal/groups.h"
#include "vision/signal/statistics.h"
#include "vision/signal/tiles.h"

namespace panelcheck::vision {

cv::Rect Speck::pixels() const {
    return {bins.tl() * bin_px, bins.size() * bin_px};
}

float Speck::passes_at(cv::Point2d pixel) const {
    return cv::Rect2d(pixels()).contains(pixel) ? interpolate(passes, to_bins(pixel) - cv::Point2d(bins.tl())) : 1;
}

std::vector<Speck> specks_of(const cv::Mat1f& window) {
    cv::Mat1b shaded(window < 1);
    std::vector<Speck> specks;
    for (const Group& group : take_groups(shaded, 2)) {
        const cv::Rect bins = grown(cv::boundingRect(group), 1) & cv::Rect({}, window.size());
        Speck& speck = specks.emplace_back(Speck{bins, cv::Mat1f(bins.size(), 1.0F)});
        for (const cv::Point bin : group) {
            speck.passes(bin - bins.tl()) = window(bin);
        }
    }
    return specks;
}

cv::Mat1f window_of(const std::vector<Speck>& specks, cv::Size frame) {
    cv::Mat1f window(frame / bin_px, 1.0F);
    for (const Speck& speck : specks) {
        cv::multiply(window(speck.bins), speck.passes, window(speck.bins));
    }
    return window;
}

}  // namespace panelcheck::vision
