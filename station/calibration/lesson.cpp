#include "station/calibration/lesson.h"

#include <span>

#include <fmt/core.h>

#include "vision/annotate.h"
#include "vision/image_file.h"

namespace panelcheck::station {

Lesson store_lesson(vision::Teacher& teacher, const Recipe& recipe, const std::string& camera,
                    const std::filesystem::path& folder) {
    Lesson lesson{teacher.learn(), {}, folder / "taught.png"};
    lesson.taught.camera = camera;
    lesson.left_out = teacher.left_out(lesson.taught);
    vision::write_taught(folder, lesson.taught);
    vision::write_image(lesson.picture, vision::draw_taught(lesson.taught, recipe.geometry));
    return lesson;
}

std::string describe(const Lesson& lesson) {
    const vision::Taught& taught = lesson.taught;
    std::string text = fmt::format("Taught {} from {} modules, as version {}.\n", taught.recipe, taught.modules.size(),
                                   taught.version);
    if (!taught.specks.empty()) {
        text += fmt::format("Specks on the camera's window, now allowed for: {}.\n", taught.specks.size());
    }
    constexpr std::size_t most_lines = 8;
    for (const vision::LeftOut& it : std::span(lesson.left_out).first(std::min(lesson.left_out.size(), most_lines))) {
        text += fmt::format("Left out, as a blemish of {}: {}.\n", it.module, describe(it.blemish));
    }
    if (lesson.left_out.size() > most_lines) {
        text += fmt::format("And {} more. Clean the modules, or choose better ones.\n",
                            lesson.left_out.size() - most_lines);
    }
    for (const Box& box : std::span(taught.blind).first(std::min(taught.blind.size(), most_lines))) {
        text += fmt::format("A mark that counts could hide from ({:.1f}, {:.1f}) to ({:.1f}, {:.1f}) mm.\n",
                            box.left.value, box.top.value, box.right.value, box.bottom.value);
    }
    return text + fmt::format("Look at {}: all that it shows is now taken as sound.\n", lesson.picture.string());
}

}  // namespace panelcheck::station
