#include "vision/signal/exposure.h"

#include <cmath>

#include "vision/signal/large_image.h"
#include "vision/signal/parallel.h"
#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr float clipped_share = 0.98F;
constexpr int full_16 = 65535;

int full_scale_of(const cv::Mat& image, std::optional<int> bits) {
    return image.depth() == CV_8U ? 255 : (1 << bits.value_or(16)) - 1;
}

template <typename Sample>
cv::Mat linear_grey(const cv::Mat& image, int full_scale, Encoding encoding) {
    std::vector<std::uint32_t> light(std::size_t{1} << (8 * sizeof(Sample)), full_16);
    for (int code = 0; code < full_scale; ++code) {
        double share = static_cast<double>(code) / full_scale;
        if (encoding == Encoding::srgb) {
            share = share <= 0.04045 ? share / 12.92 : std::pow((share + 0.055) / 1.055, 2.4);
        }
        light[code] = static_cast<std::uint32_t>(std::lround(share * full_16));
    }
    cv::Mat1w grey(image.size());
    for_each_row(image.rows, [&](int y) {
        const auto* in = image.ptr<Sample>(y);
        std::uint16_t* out = grey[y];
        const bool colour = image.channels() == 3;
        for (int x = 0; x < image.cols; ++x) {
            out[x] = static_cast<std::uint16_t>(
                colour ? (light[in[3 * x]] + light[in[3 * x + 1]] + light[in[3 * x + 2]]) / 3 : light[in[x]]);
        }
    });
    return grey;
}

bool is_linear_grey(const cv::Mat& image, Encoding encoding) {
    return image.channels() == 1 && encoding == Encoding::linear;
}

cv::Mat as_linear_grey(const cv::Mat& image, std::optional<int> bits, Encoding encoding) {
    if (image.empty() || is_linear_grey(image, encoding)) {
        return image;
    }
    const int full_scale = full_scale_of(image, bits);
    return image.depth() == CV_8U ? linear_grey<std::uint8_t>(image, full_scale, encoding)
                                  : linear_grey<std::uint16_t>(image, full_scale, encoding);
}

float sample(const cv::Mat& grey, int x, int y) {
    return grey.depth() == CV_8U ? static_cast<float>(grey.ptr<std::uint8_t>(y)[x])
                                 : static_cast<float>(grey.ptr<std::uint16_t>(y)[x]);
}

float box_sum(const cv::Mat& grey, cv::Rect box) {
    return static_cast<float>(
        grey.depth() == CV_8U
            ? kernels().sum_8(grey.ptr<std::uint8_t>(box.y) + box.x, grey.step[0], box.width, box.height)
            : kernels().sum_16(grey.ptr<std::uint16_t>(box.y) + box.x, grey.step[0] / 2, box.width, box.height));
}

void bin_row(const cv::Mat& grey, int row, float scale, float* out) {
    const int count = grey.cols / bin_px;
    if (grey.depth() == CV_8U) {
        kernels().bin_8(grey.ptr<std::uint8_t>(row * bin_px), grey.step[0], count, scale, out);
    } else {
        kernels().bin_16(grey.ptr<std::uint16_t>(row * bin_px), grey.step[0] / 2, count, scale, out);
    }
}

template <typename Sample>
void add_scaled(const cv::Mat& grey, cv::Point from, float scale, cv::Mat1f& light) {
    for (int y = 0; y < light.rows; ++y) {
        const Sample* in = grey.ptr<Sample>(from.y + y) + from.x;
        float* out = light[y];
        for (int x = 0, width = light.cols; x < width; ++x) {
            out[x] += scale * static_cast<float>(in[x]);
        }
    }
}

}  // namespace

Exposure::Exposure(const cv::Mat& image, const CaptureSetup& setup, const Calibration* calibration)
    : grey_(as_linear_grey(image, setup.bits, setup.encoding)),
      scale_(1.0F /
             static_cast<float>(is_linear_grey(image, setup.encoding) ? full_scale_of(image, setup.bits) : full_16)),
      colour_(image.channels() == 3 ? image : cv::Mat()),
      bits_(setup.bits),
      encoding_(setup.encoding) {
    if (calibration != nullptr) {
        dark_ = as_linear_grey(calibration->dark, bits_, encoding_);
        flat_ = calibration->flat;
    }
}

Exposure Exposure::sum(const Exposure& a, const Exposure& b) {
    Exposure both;
    both.flat_ = a.flat_;
    both.specks_ = a.specks_;
    both.scale_ = 1.0F / full_16;
    cv::addWeighted(a.grey_, a.scale_ * full_16, b.grey_, b.scale_ * full_16, 0, both.grey_, CV_16U);
    if (!a.dark_.empty()) {
        a.dark_.convertTo(both.dark_, CV_16U, 2 * a.scale_ * full_16);
    }
    return both;
}

float Exposure::gain_at(cv::Point2d pixel) const {
    float gain = flat_gain_at(pixel);
    for (const Speck& speck : specks_) {
        gain /= speck.passes_at(pixel);
    }
    return gain;
}

float Exposure::flat_gain_at(cv::Point2d pixel) const {
    if (flat_.empty()) {
        return 1;
    }
    return 1 / interpolate(flat_, cv::Point2d((pixel.x + 0.5) * flat_.cols / grey_.cols - 0.5,
                                              (pixel.y + 0.5) * flat_.rows / grey_.rows - 0.5));
}

float Exposure::mean(cv::Rect box) const {
    box.width = std::min({box.width, grey_.cols, 256});
    box.height = std::min({box.height, grey_.rows, 256});
    box.x = std::clamp(box.x, 0, grey_.cols - box.width);
    box.y = std::clamp(box.y, 0, grey_.rows - box.height);
    // A speck may shade only a part of the box.
    if (std::ranges::any_of(specks_, [&](const Speck& speck) { return overlap(speck.pixels(), box); })) {
        return static_cast<float>(cv::mean(read(box))[0]);
    }
    const float total = box_sum(grey_, box) - (dark_.empty() ? 0 : box_sum(dark_, box));
    return total * scale_ / static_cast<float>(box.area()) * flat_gain_at((box.tl() + box.br()) / 2);
}

float Exposure::at(cv::Point2d pixel) const {
    const double x = std::min(grey_.cols - 1.001, std::max(0.0, pixel.x));
    const double y = std::min(grey_.rows - 1.001, std::max(0.0, pixel.y));
    const int left = static_cast<int>(x);
    const int top = static_cast<int>(y);
    const auto between = [&](const cv::Mat& grey) {
        const auto across = static_cast<float>(x - left);
        const float above = (1 - across) * sample(grey, left, top) + across * sample(grey, left + 1, top);
        const float below = (1 - across) * sample(grey, left, top + 1) + across * sample(grey, left + 1, top + 1);
        return above + static_cast<float>(y - top) * (below - above);
    };
    return (between(grey_) - (dark_.empty() ? 0 : between(dark_))) * scale_ * gain_at(pixel);
}

cv::Mat1f Exposure::read(cv::Rect area) const {
    cv::Mat1f light(area.size());
    std::fill_n(light[0], light.total(), 0.0F);
    const auto add = grey_.depth() == CV_8U ? add_scaled<std::uint8_t> : add_scaled<std::uint16_t>;
    add(grey_, area.tl(), scale_, light);
    if (!dark_.empty()) {
        add(dark_, area.tl(), -scale_, light);
    }
    constexpr int run = 8;  // the flat field changes too slowly to be looked up for every pixel
    for (int y = 0; y < light.rows && !flat_.empty(); ++y) {
        for (int start = 0; start < light.cols; start += run) {
            const float gain = flat_gain_at(area.tl() + cv::Point(start + run / 2, y));
            std::for_each(light[y] + start, light[y] + std::min(start + run, light.cols),
                          [gain](float& value) { value *= gain; });
        }
    }
    for (const Speck& speck : specks_) {
        const cv::Rect shaded = speck.pixels() & area;
        for (int i = 0; i < shaded.area(); ++i) {
            const cv::Point pixel = shaded.tl() + cv::Point(i % shaded.width, i / shaded.width);
            light(pixel - area.tl()) /= speck.passes_at(pixel);
        }
    }
    return light;
}

cv::Mat1f without_hot_pixels(const cv::Mat1f& light) {
    // No lens puts light on one pixel and none on its neighbours, so what leaps out of them all is the sensor's.
    constexpr float least_leap = 0.03F;

    cv::Mat1f clean = light.clone();
    for (int y = 1; y + 1 < light.rows; ++y) {
        const float* above = light[y - 1];
        const float* row = light[y];
        const float* below = light[y + 1];
        float* __restrict out = clean[y];
        for (int x = 1, last = light.cols - 1; x < last; ++x) {
            const float high =
                std::max(std::max(std::max(above[x], below[x]), std::max(row[x - 1], row[x + 1])),
                         std::max(std::max(above[x - 1], above[x + 1]), std::max(below[x - 1], below[x + 1])));
            const float low =
                std::min(std::min(std::min(above[x], below[x]), std::min(row[x - 1], row[x + 1])),
                         std::min(std::min(above[x - 1], above[x + 1]), std::min(below[x - 1], below[x + 1])));
            const float leap = std::max(row[x] - high, low - row[x]);
            const float mended = (above[x] + below[x] + row[x - 1] + row[x + 1]) / 4;
            out[x] = leap > least_leap + (high - low) / 2 ? mended : row[x];
        }
    }
    return clean;
}

cv::Mat1f Exposure::binned() const {
    cv::Mat1f bins = large_image(size() / bin_px);
    const float scale = scale_ / (bin_px * bin_px);
    for_each_row(bins.rows, [&](int y) {
        float* out = bins[y];
        bin_row(grey_, y, scale, out);
        if (!dark_.empty()) {
            std::vector<float> dark(bins.cols);
            bin_row(dark_, y, scale, dark.data());
            std::transform(out, out + bins.cols, dark.begin(), out, std::minus());
        }
        constexpr int run = 4;
        for (int start = 0; start < bins.cols && !flat_.empty(); start += run) {
            const float gain = flat_gain_at(from_bins(cv::Point2d(start + (run - 1) / 2.0, y)));
            std::for_each(out + start, out + std::min(start + run, bins.cols), [gain](float& value) { value *= gain; });
        }
    });
    for (const Speck& speck : specks_) {
        cv::divide(bins(speck.bins), speck.passes, bins(speck.bins));
    }
    return bins;
}

bool Exposure::clipped(cv::Point2d pixel) const {
    const int x = std::clamp(cvRound(pixel.x), 0, grey_.cols - 1);
    const int y = std::clamp(cvRound(pixel.y), 0, grey_.rows - 1);
    return sample(grey_, x, y) * scale_ >= clipped_share;
}

std::vector<Exposure> Exposure::colours() const {
    std::vector<Exposure> colours;
    for (int channel = 0; channel < 3 && !colour_.empty(); ++channel) {
        cv::Mat plane;
        cv::extractChannel(colour_, plane, channel);
        CaptureSetup setup;
        setup.bits = bits_;
        setup.encoding = encoding_;
        colours.emplace_back(plane, setup).flat_ = flat_;
        colours.back().specks_ = specks_;
    }
    return colours;
}

}  // namespace panelcheck::vision
