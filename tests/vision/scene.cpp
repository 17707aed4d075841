#include "tests/vision/scene.h"

#include <algorithm>
#include <cmath>

#include <catch2/catch.hpp>
#include <opencv2/imgproc.hpp>

#include "recipes/criteria/judge.h"
#include "recipes/load.h"

namespace panelcheck::testing {
namespace {

constexpr double nest_margin_mm = 0.9;

/// The scene square to the sensor, before it is turned.
class Easel {
public:
    explicit Easel(const Scene& scene)
        : scene_(scene),
          geometry_(scene.recipe.geometry),
          pixel_(scene.rig.pixel_mm),
          area_(vision::bare(geometry_.glass_outline().grown(Millimetres(nest_margin_mm)))),
          size_(cvRound(area_.width / pixel_), cvRound(area_.height / pixel_)) {}

    cv::Mat paint(const vision::Subject& subject) const {
        if (const auto told = vision::picture_of({{}, subject}, geometry_)) {
            cv::Mat1f lit;
            cv::Mat(told->levels).reshape(1, told->rows).convertTo(lit, CV_32F, 1 / 255.0);
            scene_.wiring(lit);
            return blemished(dots(lit.mul(scene_.gain, scene_.present ? 1 : 0)), &Look::lit, scene_.blemishes);
        }
        const cv::Mat glass = box(geometry_.glass_outline()) * (scene_.present ? 1 : 0);
        const cv::Mat grid = dots(cv::Mat::ones(scene_.gain.size(), CV_32F));
        if (std::get<Light>(subject) == Light::dark_field) {
            const cv::Mat rim = 1 - box(geometry_.glass_outline().grown(-0.03_mm));
            const cv::Mat film = box(geometry_.polarizer()) - box(geometry_.polarizer().grown(-0.02_mm));
            const cv::Mat face =
                blemished(0.6 * rim + 0.2 * film + scene_.dark_dots * grid - 0.03, &Look::dark, scene_.blemishes);
            return blemished(0.07 + glass.mul(face), &Look::dark, scene_.strangers);
        }
        cv::Mat face = 1.0 + (scene_.polarizer - 1) * box(geometry_.polarizer()) + 0.04 * grid;
        const Box pads = geometry_.pads();
        for (Millimetres left = pads.left; left < pads.right; left += 0.5_mm) {
            face += (scene_.pads - 1) * box({left, pads.top, left + 0.25_mm, pads.bottom});
        }
        return blemished(scene_.nest + glass.mul(blemished(face, &Look::bright, scene_.blemishes) - scene_.nest),
                         &Look::bright, scene_.strangers);
    }

private:
    /// For each pixel along one axis, the share that lies between `from` and `to`.
    void cover(cv::Mat1f line, double start, double from, double to) const {
        for (int i = std::max(cvFloor((from - start) / pixel_), 0);
             i < static_cast<int>(line.total()) && start + i * pixel_ < to; ++i) {
            line(i) = static_cast<float>(std::min(i + 1.0, (to - start) / pixel_) -
                                         std::max<double>(i, (from - start) / pixel_));
        }
    }

    cv::Mat box(const Box& box) const {
        cv::Mat1f across(1, size_.width, 0.0F);
        cv::Mat1f down(size_.height, 1, 0.0F);
        cover(across, area_.x, box.left.value, box.right.value);
        cover(down, area_.y, box.top.value, box.bottom.value);
        return cv::repeat(down, 1, size_.width).mul(cv::repeat(across, size_.height, 1));
    }

    cv::Mat dots(const cv::Mat& levels) const {
        const cv::Point2d half = vision::bare(geometry_.dot) * scene_.dot_scale / 2;
        cv::Mat1f across(geometry_.cols, size_.width, 0.0F);
        cv::Mat1f down(geometry_.rows, size_.height, 0.0F);
        for (int col = 0; col < geometry_.cols; ++col) {
            const double x = scene_.centre_of(col, 0).x;
            cover(across.row(col), area_.x, x - half.x, x + half.x);
        }
        cv::Mat light = cv::Mat::zeros(size_, CV_32F);
        const cv::Mat rows = levels * across;
        for (int row = 0; row < geometry_.rows; ++row) {
            const double y = scene_.centre_of(0, row).y;
            cover(down.row(row), area_.y, y - half.y, y + half.y);
            for (int line = 0; line < size_.height; ++line) {
                if (down(row, line) > 0) {
                    cv::scaleAdd(rows.row(row), down(row, line), light.row(line), light.row(line));
                }
            }
        }
        if (const int radius = cvRound(scene_.dot_rounding / pixel_); radius > 0) {
            const cv::Mat disc = cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * radius + 1, 2 * radius + 1});
            cv::morphologyEx(light, light, cv::MORPH_OPEN, disc);
        }
        return light;
    }

    cv::Mat blemished(cv::Mat light, double Look::*look, const std::vector<Scene::Blemish>& blemishes) const {
        constexpr int fineness = 16;
        for (const Scene::Blemish& blemish : blemishes) {
            std::vector<std::vector<cv::Point>> outlines;
            for (const Outline& outline : blemish.outlines) {
                outlines.resize(outlines.size() + (outline.empty() ? 0 : 1));
                for (const cv::Point2d mm : outline) {
                    outlines.back().emplace_back((mm - area_.tl()) * (fineness / pixel_) - cv::Point2d(0.5, 0.5));
                }
            }
            const cv::Rect fine = cv::boundingRect(outlines[0]);
            const cv::Rect part =
                cv::Rect(fine.tl() / fineness, fine.br() / fineness + cv::Point(1, 1)) & cv::Rect({}, size_);
            cv::Mat mask = cv::Mat::zeros(part.size() * fineness, CV_8U);
            cv::fillPoly(mask, outlines, 255, cv::LINE_8, 0, -part.tl() * fineness);
            cv::resize(mask, mask, part.size(), 0, 0, cv::INTER_AREA);
            mask.convertTo(mask, CV_32F, 1 / 255.0);
            light(part) +=
                look == &Look::dark ? mask * blemish.look.dark : light(part).mul(mask, blemish.look.*look - 1);
        }
        return light;
    }

    const Scene& scene_;
    const Geometry& geometry_;
    double pixel_;
    cv::Rect2d area_;
    cv::Size size_;
};

cv::Mat expose(const cv::Mat& square, const Rig& rig, std::uint64_t seed) {
    cv::Mat turn = cv::getRotationMatrix2D(cv::Point2f(square.size() / 2), -rig.turn_deg, 1);
    turn.col(2) += cv::Mat(rig.shift_mm / rig.pixel_mm);
    cv::Mat light;
    cv::warpAffine(square, light, turn, square.size(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    cv::GaussianBlur(light, light, {}, rig.blur_px);
    cv::Mat1f lens(33, 33);
    for (int y = 0; y < lens.rows; ++y) {
        for (int x = 0; x < lens.cols; ++x) {
            const double outward = std::hypot((x - 16) * square.cols, (y - 16) * square.rows) / 16.5 /
                                   std::hypot(square.cols, square.rows);
            lens(y, x) = static_cast<float>(rig.white * (1 - rig.vignetting * outward * outward));
        }
    }
    cv::resize(lens, lens, light.size());
    cv::RNG chance(seed);
    cv::Mat1f noise(light.size());
    chance.fill(noise, cv::RNG::NORMAL, 0, 1);
    light = light.mul(lens);
    light += noise.mul(0.002 + 0.008 * light) + 0.015;
    cv::RNG sensor(7);
    for (int i = 0; i < rig.hot_pixels; ++i) {
        const int row = sensor.uniform(0, light.rows);
        light.at<float>(row, sensor.uniform(0, light.cols)) += 0.7F;
    }
    cv::Mat image;
    cv::Mat(cv::min(light, 1)).convertTo(image, rig.bits == 8 ? CV_8U : CV_16U, (1 << rig.bits) - 1);
    return image;
}

}  // namespace

Outline oval(cv::Point2d centre, double length, double width, double turn) {
    Outline outline;
    for (int i = 0; i < 64; ++i) {
        const cv::Point2d own(length / 2 * std::cos(i * CV_PI / 32), width / 2 * std::sin(i * CV_PI / 32));
        outline.push_back(centre + cv::Point2d(own.x * std::cos(turn) - own.y * std::sin(turn),
                                               own.x * std::sin(turn) + own.y * std::cos(turn)));
    }
    return outline;
}

Outline stroke(cv::Point2d start, double heading, double length, double width, double bend) {
    const int steps = std::max(40, cvCeil(4 * length));
    Outline left;
    Outline right;
    for (int i = 0; i <= steps; ++i) {
        const cv::Point2d along(std::cos(heading + bend * i / steps), std::sin(heading + bend * i / steps));
        left.push_back(start + cv::Point2d(along.y, -along.x) * (width / 2));
        right.push_back(start - cv::Point2d(along.y, -along.x) * (width / 2));
        start += along * (length / steps);
    }
    left.insert(left.end(), right.rbegin(), right.rend());
    return left;
}

Scene::Scene(const std::string& recipe_name) : recipe(load_recipe(recipe_name)) {
    Geometry& geometry = recipe.geometry;
    geometry.cols = 32;
    geometry.rows = 24;
    geometry.pitch = {0.2_mm, 0.18_mm};
    geometry.dot = {0.175_mm, 0.155_mm};
    geometry.left_margin = geometry.top_margin = 1.6_mm;
    geometry.glass = {geometry.active_area().width() + 3.2_mm, 8.8_mm};
    geometry.pad_inset = 2.0_mm;
    geometry.pad_depth = 1.2_mm;
    geometry.camera_pixel = Millimetres(rig.pixel_mm);
    gain.create(geometry.rows, geometry.cols);
    cv::RNG(3).fill(gain, cv::RNG::NORMAL, 1, 0.012);
}

vision::Frame Scene::photograph(const vision::Subject& subject) const {
    vision::Frame frame{{}, subject};
    frame.image = expose(Easel(*this).paint(subject), rig, std::hash<std::string>()(vision::frame_name(frame)));
    return frame;
}

vision::Capture Scene::photograph() const {
    vision::Capture capture;
    capture.bits = rig.bits;
    for (const vision::Subject& subject : std::initializer_list<vision::Subject>{
             Pattern::all_on, Pattern::all_off, Pattern::checker, Pattern::checker_inverse, Pattern::speckle,
             Light::bright_field, Light::dark_field}) {
        capture.frames.push_back(photograph(subject));
    }
    return capture;
}

Judgement Scene::judge(const vision::Capture& capture) const {
    const vision::Inspection inspection = vision::inspect(capture, recipe);
    return judge_findings(inspection.findings, recipe, inspection.gaps);
}

std::string kinds_of(const std::vector<Finding>& findings) {
    std::vector<std::string_view> names;
    names.reserve(findings.size());
    for (const Finding& finding : findings) {
        names.push_back(name_of(finding.kind));
        UNSCOPED_INFO(describe(finding));
    }
    std::sort(names.begin(), names.end());
    std::string kinds;
    for (const std::string_view name : names) {
        kinds.append(kinds.empty() ? "" : " ").append(name);
    }
    return kinds;
}

}  // namespace panelcheck::testing
