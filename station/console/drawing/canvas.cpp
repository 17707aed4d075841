#include "station/console/drawing/canvas.h"

#include <cfloat>
#include <cmath>

#include <GL/gl.h>

#include "reports/document/wording.h"

namespace panelcheck::console {
namespace {

constexpr std::string_view ellipsis = "…";
/// Widths are sums of floats, so text must not be cut for the last bit of one.
constexpr float slack = 0.5F;

void draw_plainly(const ImDrawList* /*list*/, const ImDrawCmd* /*command*/) {
    glDisable(GL_TEXTURE_2D);
    glDisable(GL_BLEND);
}

void draw_as_usual(const ImDrawList* /*list*/, const ImDrawCmd* /*command*/) {
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
}

}  // namespace

Canvas::Canvas(Fonts& fonts, Textures& textures, float scale)
    : fonts_(fonts), textures_(textures), scale_(scale), list_(*ImGui::GetBackgroundDrawList()) {}

Rect Canvas::whole() const {
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    return {0, 0, size.x / scale_, size.y / scale_};
}

ImVec2 Canvas::whole_pixel(float x, float y) const {
    return {std::round(x * scale_), std::round(y * scale_)};
}

std::vector<ImVec2> Canvas::pixels(const std::vector<ImVec2>& points) const {
    std::vector<ImVec2> scaled(points.size());
    std::ranges::transform(points, scaled.begin(), [this](ImVec2 point) { return pixel(point); });
    return scaled;
}

void Canvas::fill(Rect rect, ImU32 tint, float radius) {
    if (rect.width <= 0 || rect.height <= 0) {
        return;
    }
    const ImVec2 from = whole_pixel(rect.x, rect.y);
    const ImVec2 to = whole_pixel(rect.right(), rect.bottom());
    const float round = std::ceil(radius * scale_);
    constexpr float large = 60;
    if (rect.height < large || rect.width < large || (tint & IM_COL32_A_MASK) != IM_COL32_A_MASK) {
        return list_.AddRectFilled(from, to, tint, round);
    }
    // Panels cover most of the screen. Without ImGui's texture and blending, software GL fills them several times
    // faster.
    if (round > 0) {
        list_.AddRectFilled(from, {to.x, from.y + round + 2}, tint, round, ImDrawFlags_RoundCornersTop);
        list_.AddRectFilled({from.x, to.y - round - 2}, to, tint, round, ImDrawFlags_RoundCornersBottom);
    }
    list_.AddCallback(draw_plainly, nullptr);
    list_.AddRectFilled({from.x, from.y + round}, {to.x, to.y - round}, tint);
    list_.AddCallback(draw_as_usual, nullptr);
}

void Canvas::outline(Rect rect, ImU32 tint, float thickness, float radius) {
    list_.AddRect(whole_pixel(rect.x, rect.y), whole_pixel(rect.right(), rect.bottom()), tint, radius * scale_, 0,
                  thickness * scale_);
}

void Canvas::line(const std::vector<ImVec2>& points, ImU32 tint, float thickness) {
    list_.AddPolyline(pixels(points).data(), static_cast<int>(points.size()), tint, 0, thickness * scale_);
}

void Canvas::polygon(const std::vector<ImVec2>& convex_clockwise, ImU32 tint) {
    list_.AddConvexPolyFilled(pixels(convex_clockwise).data(), static_cast<int>(convex_clockwise.size()), tint);
}

void Canvas::disc(ImVec2 centre, float radius, ImU32 tint) {
    list_.AddCircleFilled(pixel(centre), radius * scale_, tint);
}

void Canvas::ring(ImVec2 centre, float radius, ImU32 tint, float thickness) {
    list_.AddCircle(pixel(centre), radius * scale_, tint, 64, thickness * scale_);
}

void Canvas::image(Rect rect, const SharedImage& picture) {
    list_.AddImage(textures_.texture_of(picture), pixel({rect.x, rect.y}), pixel({rect.right(), rect.bottom()}));
}

void Canvas::clipped(Rect rect, const std::function<void()>& draw) {
    list_.PushClipRect(whole_pixel(rect.x, rect.y), whole_pixel(rect.right(), rect.bottom()), true);
    draw();
    list_.PopClipRect();
}

float Canvas::width_of(std::string_view text, Type type) {
    const ImFont& font = fonts_.font_for(type, text);
    return text.empty()
               ? 0
               : font.CalcTextSizeA(font.FontSize, FLT_MAX, 0, text.data(), text.data() + text.size()).x / scale_;
}

std::size_t Canvas::fitting(std::string_view text, Type type, float width) {
    std::size_t size = 0;
    while (size < text.size()) {
        const std::size_t next = first_character_size(text.substr(size));
        width -= width_of(text.substr(size, next), type);
        if (width < -slack) {
            break;
        }
        size += next;
    }
    return size;
}

std::string Canvas::shortened(std::string_view text, Type type, float width) {
    const float whole_width = width_of(text, type);
    if (whole_width <= width + slack) {
        return std::string(text);
    }
    const float half = (width - width_of(ellipsis, type)) / 2;
    std::string_view tail = text.substr(fitting(text, type, whole_width - half));
    tail.remove_prefix(tail.empty() ? 0 : first_character_size(tail));
    return std::string(text.substr(0, fitting(text, type, half))).append(ellipsis).append(tail);
}

void Canvas::text(Rect rect, std::string_view text, Type type, ImU32 tint, Align align) {
    std::string one_line = reports::printable(text);
    std::ranges::replace(one_line, '\n', ' ');
    const std::string shown = shortened(one_line, type, rect.width);
    const float spare = rect.width - width_of(shown, type);
    const float x = rect.x + (align == Align::left ? 0 : align == Align::centre ? spare / 2 : spare);
    const ImFont& font = fonts_.font_for(type, shown);
    list_.AddText(&font, font.FontSize, whole_pixel(x, rect.centre().y - font.FontSize / scale_ / 2), tint,
                  shown.c_str());
}

std::vector<std::string> Canvas::wrapped(std::string_view text, Type type, float width) {
    std::vector<std::string> lines;
    while (!text.empty()) {
        const std::string_view rest = text.substr(0, text.find('\n'));
        std::size_t size = fitting(rest, type, width);
        if (size < rest.size()) {
            const std::size_t blank = rest.rfind(' ', size);
            size = blank != std::string_view::npos && blank > 0 ? blank : std::max(size, first_character_size(rest));
        }
        lines.emplace_back(rest.substr(0, size));
        text.remove_prefix(size);
        text.remove_prefix(text.starts_with(' ') || text.starts_with('\n') ? 1 : 0);
    }
    return lines;
}

float Canvas::wrapped_height(std::string_view text, Type type, float width) {
    return static_cast<float>(wrapped(text, type, width).size()) * height_of(type);
}

void Canvas::paragraph(Rect rect, std::string_view text, Type type, ImU32 tint, Align align) {
    std::vector<std::string> lines = wrapped(text, type, rect.width);
    const auto room = static_cast<std::size_t>(std::max(0.0F, (rect.height + slack) / height_of(type)));
    if (lines.size() > room && room > 0) {
        std::string& last = lines[room - 1];
        last = last.substr(0, fitting(last, type, rect.width - width_of(ellipsis, type))).append(ellipsis);
    }
    for (std::size_t place = 0; place < std::min(room, lines.size()); ++place) {
        this->text(rect.cut_top(height_of(type)), lines[place], type, tint, align);
    }
}

ImVec2 Canvas::pointer() const {
    const ImVec2 at = ImGui::GetIO().MousePos;
    return {at.x / scale_, at.y / scale_};
}

bool Canvas::hovered(Rect rect) const {
    return heeds_pointer_ && rect.holds(pointer());
}

void Canvas::on_click(Rect rect, std::function<void()> effect) {
    if (hovered(rect) && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
        click_ = std::move(effect);
    }
}

float Canvas::wheel(Rect rect) const {
    return hovered(rect) ? ImGui::GetIO().MouseWheel : 0;
}

ImVec2 Canvas::drag(Rect rect) const {
    const ImGuiIO& io = ImGui::GetIO();
    const ImVec2 start = io.MouseClickedPos[ImGuiMouseButton_Left];
    const bool dragging = heeds_pointer_ && io.MouseDown[ImGuiMouseButton_Left] &&
                          !io.MouseClicked[ImGuiMouseButton_Left] && rect.holds({start.x / scale_, start.y / scale_});
    return dragging ? ImVec2(io.MouseDelta.x / scale_, io.MouseDelta.y / scale_) : ImVec2();
}

}  // namespace panelcheck::console
