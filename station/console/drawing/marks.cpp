#include "station/console/drawing/marks.h"

#include <cmath>
#include <numbers>

namespace panelcheck::console {
namespace {

constexpr float pi = std::numbers::pi_v<float>;

/// Draws in a square that runs from -1 to 1.
class Pen {
public:
    Pen(Canvas& canvas, Rect square) : canvas_(canvas), centre_(square.centre()), radius_(square.width / 2) {}

    void shape(std::vector<ImVec2> corners, ImU32 tint) { canvas_.polygon(placed(std::move(corners)), tint); }
    void dot(ImVec2 at, float radius, ImU32 tint) { canvas_.disc(placed({at}).front(), radius * radius_, tint); }
    void ring(float radius, float width, ImU32 tint) { canvas_.ring(centre_, radius * radius_, tint, width * radius_); }

    void stroke(const std::vector<ImVec2>& points, float width, ImU32 tint) {
        canvas_.line(placed(points), tint, width * radius_);
        dot(points.front(), width / 2, tint);
        dot(points.back(), width / 2, tint);
    }

    static std::vector<ImVec2> arc(ImVec2 centre, float radius, float from, float to) {
        constexpr int pieces = 24;
        std::vector<ImVec2> points;
        for (int piece = 0; piece <= pieces; ++piece) {
            const float angle = from + (to - from) * static_cast<float>(piece) / pieces;
            points.emplace_back(centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle));
        }
        return points;
    }

private:
    std::vector<ImVec2> placed(std::vector<ImVec2> points) const {
        for (ImVec2& point : points) {
            point = {centre_.x + point.x * radius_, centre_.y + point.y * radius_};
        }
        return points;
    }

    Canvas& canvas_;
    ImVec2 centre_;
    float radius_;
};

void draw_barcode(Pen& pen, ImU32 tint) {
    for (const ImVec2 bar : {ImVec2(-0.9F, 0.2F),
                             {-0.6F, 0.08F},
                             {-0.42F, 0.26F},
                             {-0.04F, 0.08F},
                             {0.14F, 0.16F},
                             {0.42F, 0.08F},
                             {0.62F, 0.28F}}) {
        pen.shape({{bar.x, -0.6F}, {bar.x + bar.y, -0.6F}, {bar.x + bar.y, 0.6F}, {bar.x, 0.6F}}, tint);
    }
}

}  // namespace

ImU32 colour_of(Mark mark) {
    switch (mark) {
        case Mark::pass:
            return colour::good;
        case Mark::fail:
            return colour::bad;
        case Mark::review:
        case Mark::refused:
            return colour::caution;
        case Mark::error:
            return colour::fault;
        case Mark::none:
        case Mark::open:
            return colour::muted;
        default:
            return colour::accent;
    }
}

void draw_mark(Canvas& canvas, Rect square, Mark mark, ImU32 shape, ImU32 sign) {
    Pen pen(canvas, square);
    switch (mark) {
        case Mark::none:
            return;
        case Mark::pass:
            pen.dot({}, 1, shape);
            pen.stroke({{-0.48F, 0.04F}, {-0.14F, 0.38F}}, 0.22F, sign);
            return pen.stroke({{-0.14F, 0.38F}, {0.48F, -0.34F}}, 0.22F, sign);
        case Mark::fail:
            canvas.fill(square.inset(square.width * 0.05F), shape, square.width * 0.06F);
            pen.stroke({{-0.42F, -0.42F}, {0.42F, 0.42F}}, 0.24F, sign);
            return pen.stroke({{0.42F, -0.42F}, {-0.42F, 0.42F}}, 0.24F, sign);
        case Mark::review: {
            pen.shape({{0, -0.98F}, {1.08F, 0.88F}, {-1.08F, 0.88F}}, shape);
            std::vector<ImVec2> hook = Pen::arc({0, -0.06F}, 0.21F, -pi, pi / 3);
            hook.insert(hook.end(), {{0.02F, 0.2F}, {0, 0.32F}});
            pen.stroke(hook, 0.15F, sign);
            return pen.dot({0, 0.61F}, 0.1F, sign);
        }
        case Mark::error:
            pen.shape({{0, -1.05F}, {1.05F, 0}, {0, 1.05F}, {-1.05F, 0}}, shape);
            pen.stroke({{0, -0.48F}, {0, 0.12F}}, 0.2F, sign);
            return pen.dot({0, 0.47F}, 0.13F, sign);
        case Mark::refused:
            pen.ring(0.88F, 0.22F, shape);
            return pen.stroke({{-0.6F, -0.6F}, {0.6F, 0.6F}}, 0.22F, shape);
        case Mark::open:
            return pen.ring(0.8F, 0.2F, shape);
        case Mark::scan:
            return draw_barcode(pen, shape);
        case Mark::ask:
            pen.ring(0.85F, 0.14F, shape);
            pen.stroke({{-0.45F, 0}, {0.45F, 0}}, 0.18F, shape);
            return pen.stroke({{0, -0.45F}, {0, 0.45F}}, 0.18F, shape);
        case Mark::busy: {
            const auto turn = static_cast<float>(std::fmod(ImGui::GetTime() * 4, 2 * std::numbers::pi));
            pen.ring(0.8F, 0.18F, colour::line);
            return pen.stroke(Pen::arc({}, 0.8F, turn, turn + 2), 0.18F, shape);
        }
    }
}

void draw_mark(Canvas& canvas, Rect square, Mark mark) {
    draw_mark(canvas, square, mark, colour_of(mark), colour::background);
}

}  // namespace panelcheck::console
