#include "station/cli/lesson_text.h"

#include <nlohmann/json.hpp>

#include "reports/judgement_json.h"

namespace panelcheck::cli {

void print_lesson(const Arguments& arguments, const station::Lesson& lesson) {
    using Json = nlohmann::ordered_json;
    const vision::Taught& taught = lesson.taught;
    Json object{{"recipe", taught.recipe},
                {"version", taught.version},
                {"modules", taught.modules},
                {"folder", lesson.picture.parent_path().string()},
                {"picture", lesson.picture.string()},
                {"specks", taught.specks.size()},
                {"left_out", Json::array()},
                {"blind", Json::array()}};
    for (const vision::LeftOut& it : lesson.left_out) {
        object["left_out"].emplace_back(reports::finding_json(it.blemish))["module"] = it.module;
    }
    for (const Box& box : taught.blind) {
        object["blind"].push_back({{"left_mm", box.left.value},
                                   {"top_mm", box.top.value},
                                   {"right_mm", box.right.value},
                                   {"bottom_mm", box.bottom.value}});
    }
    print_result(arguments, object, station::describe(lesson));
}

}  // namespace panelcheck::cli
