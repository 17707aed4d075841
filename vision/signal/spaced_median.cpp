#include "vision/signal/spaced_median.h"

#include <algorithm>
#include <vector>

#include "vision/signal/kernels.h"

namespace panelcheck::vision {

void median_across(const float* row, cv::Range cols, int spacing, float* out) {
    std::vector<float> padded;
    padded.reserve(cols.size() + 8 * spacing);
    padded.insert(padded.end(), 4 * spacing, row[cols.start]);
    padded.insert(padded.end(), row + cols.start, row + cols.end);
    padded.insert(padded.end(), 4 * spacing, row[cols.end - 1]);
    std::array<const float*, 9> samples{};
    for (int i = 0; i < 9; ++i) {
        samples[i] = padded.data() + i * spacing;
    }
    kernels().median_9(samples, cols.size(), out + cols.start);
}

void median_down(const cv::Mat1f& image, int y, cv::Range rows, cv::Range cols, int spacing, float* out) {
    std::array<const float*, 9> samples{};
    for (int i = 0; i < 9; ++i) {
        samples[i] = image[std::clamp(y + (i - 4) * spacing, rows.start, rows.end - 1)] + cols.start;
    }
    kernels().median_9(samples, cols.size(), out + cols.start);
}

cv::Mat1f spaced_ground(const cv::Mat1f& image, int spacing) {
    cv::Mat1f across(image.size());
    cv::Mat1f ground(image.size());
    for (int y = 0; y < image.rows; ++y) {
        median_across(image[y], {0, image.cols}, spacing, across[y]);
    }
    for (int y = 0; y < image.rows; ++y) {
        median_down(across, y, {0, image.rows}, {0, image.cols}, spacing, ground[y]);
    }
    return ground;
}

}  // namespace panelcheck::vision
