#include "vision/locate/picture_match.h"

#include <opencv2/imgproc.hpp>

#include "vision/signal/statistics.h"

namespace panelcheck::vision {
namespace {

constexpr int samples_per_cell = 3;
constexpr int margin_cells = 3;

/// The display and a dark margin, sampled evenly in the module's own coordinates.
class Sheet {
public:
    Sheet(const LitFrame& frame, const Geometry& geometry) : frame_(frame), geometry_(geometry) {
        cv::Mat1b framed;
        cv::copyMakeBorder(frame.told_image(), framed, margin_cells, margin_cells, margin_cells, margin_cells,
                           cv::BORDER_CONSTANT, 0);
        told_.create(framed.size() * samples_per_cell);
        for (int y = 0; y < told_.rows; ++y) {
            for (int x = 0; x < told_.cols; ++x) {
                told_(y, x) = static_cast<float>(framed(y / samples_per_cell, x / samples_per_cell)) / 255;
            }
        }
    }

    const cv::Mat1f& told() const { return told_; }

    cv::Point2d mm_at(cv::Point2d sample) const {
        const auto cell = [](double place) { return (place + 0.5) / samples_per_cell - 0.5 - margin_cells; };
        return bare(geometry_.pixel_centre(cell(sample.x), cell(sample.y)));
    }

    /// 0 for dark and 1 for lit, with whatever is brighter or darker still cut off.
    cv::Mat1f seen(const Mapping& mapping) const {
        cv::Mat1f light(told_.size());
        std::vector<float> lit;
        std::vector<float> dark;
        for (int y = 0; y < light.rows; ++y) {
            for (int x = 0; x < light.cols; ++x) {
                light(y, x) = frame_.exposure.at(mapping.project(mm_at(cv::Point(x, y))));
                (told_(y, x) > 0.5F ? lit : dark).push_back(light(y, x));
            }
        }
        const float low = median(dark);
        const float range = std::max(quantile(lit, 0.6) - low, 1e-3F);
        for (float& value : light) {
            value = std::clamp((value - low) / range, 0.0F, 1.0F);
        }
        return light;
    }

private:
    const LitFrame& frame_;
    const Geometry& geometry_;
    cv::Mat1f told_;
};

cv::Mat1f softened(const cv::Mat1f& image, double sigma_cells) {
    cv::Mat1f soft;
    cv::GaussianBlur(image, soft, {}, sigma_cells * samples_per_cell);
    return soft;
}

/// How the eight freedoms of a perspective view move a place that runs from -1 to 1 across the sheet.
cv::Matx<double, 2, 8> motion_at(cv::Point2d sample, cv::Size sheet) {
    const double x = (2 * sample.x - sheet.width) / sheet.width;
    const double y = (2 * sample.y - sheet.height) / sheet.width;
    return {1, 0, x, y, 0, 0, x * x, x * y, 0, 1, 0, 0, x, y, x * y, y * y};
}

/// One step of Lucas and Kanade. Large differences, such as a worn patch, weigh little.
Mapping improved(const Sheet& sheet, const cv::Mat1f& told, const cv::Mat1f& seen, const Mapping& mapping,
                 cv::Size frame) {
    using Terms = cv::Vec<double, 8>;
    auto normal = cv::Matx<double, 8, 8>::eye() * 0.01;
    Terms right;
    for (int y = 1; y + 1 < told.rows; ++y) {
        for (int x = 1; x + 1 < told.cols; ++x) {
            const cv::Vec2d expected(told(y, x + 1) - told(y, x - 1), told(y + 1, x) - told(y - 1, x));
            if (expected.dot(expected) < 1e-4) {
                continue;
            }
            const cv::Vec2d found(seen(y, x + 1) - seen(y, x - 1), seen(y + 1, x) - seen(y - 1, x));
            const Terms row = motion_at(cv::Point(x, y), told.size()).t() * ((expected + found) / 4);
            const double difference = told(y, x) - seen(y, x);
            const double weight = 1 / (1 + 10 * difference * difference);
            normal += (row * weight) * row.t();
            right += row * (weight * difference);
        }
    }
    const Terms step = normal.solve(right, cv::DECOMP_CHOLESKY);
    std::vector<Sighting> corners;
    for (const cv::Point2d corner :
         {cv::Point(0, 0), cv::Point(told.cols, 0), cv::Point(told.size()), cv::Point(0, told.rows)}) {
        constexpr double longest_step = 2 * samples_per_cell;
        const cv::Point2d move(motion_at(corner, told.size()) * step);
        const cv::Point2d moved = corner + move * (longest_step / std::max(cv::norm(move), longest_step));
        corners.push_back({sheet.mm_at(corner), mapping.project(sheet.mm_at(moved))});
    }
    return Mapping::fit(corners, frame, Mapping::Freedom::perspective);
}

double difference(const cv::Mat1f& told, const cv::Mat1f& seen) {
    return cv::norm(told, seen, cv::NORM_L1) / std::max(cv::sum(told)[0], 1.0);
}

}  // namespace

Mapping match_picture(const LitFrame& frame, const Mapping& guess, const Geometry& geometry) {
    const Sheet sheet(frame, geometry);
    Mapping mapping = guess;
    for (const double sigma_cells : {2.0, 1.0, 0.5}) {
        const cv::Mat1f told = softened(sheet.told(), sigma_cells);
        for (int round = 0; round < 5; ++round) {
            mapping = improved(sheet, told, softened(sheet.seen(mapping), sigma_cells), mapping, frame.exposure.size());
        }
    }
    // A display that shows something else has no match, and the search only wanders.
    constexpr double no_match = 0.6;
    return difference(sheet.told(), sheet.seen(mapping)) < no_match ? mapping : guess;
}

}  // namespace panelcheck::vision
