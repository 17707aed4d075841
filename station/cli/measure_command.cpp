#include <cmath>
#include <sstream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "files/text.h"
#include "reports/judgement_json.h"
#include "station/cli/command.h"
#include "vision/annotate.h"
#include "vision/image_file.h"
#include "vision/measure.h"

namespace panelcheck::cli {
namespace {

cv::Rect parse_region(const std::string& typed) {
    std::vector<int> numbers;
    std::istringstream parts(typed + ",");
    bool whole = true;
    for (std::string part; whole && std::getline(parts, part, ',');) {
        const double number = parse_decimal(trimmed(part)).value_or(-1);
        whole = number >= 0 && number <= 1e6 && number == std::floor(number);
        numbers.push_back(whole ? static_cast<int>(number) : 0);
    }
    if (!whole || numbers.size() != 4) {
        throw InputError("--region: '" + typed + "' is not X,Y,W,H in whole pixels, such as 300,175,1310,730");
    }
    return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

ExitCode measure_image(const Arguments& arguments) {
    const Millimetres camera_pixel(arguments.number("--mm-per-px"));
    if (camera_pixel < 0.0001_mm || camera_pixel > 10.0_mm) {
        throw InputError("--mm-per-px: '" + arguments.text("--mm-per-px") + "' is not from 0.0001 to 10");
    }
    const auto region =
        arguments.has("--region") ? std::optional(parse_region(arguments.text("--region"))) : std::nullopt;
    const cv::Mat photo = vision::read_image(arguments.text("IMAGE"));
    const std::vector<Finding> findings = vision::measure_photo(photo, camera_pixel, region);

    if (arguments.has("--annotate")) {
        vision::refuse_overwriting(arguments.text("--annotate"), arguments.text("IMAGE"));
        vision::write_image(arguments.text("--annotate"), vision::draw_measured_photo(photo, camera_pixel, findings));
    }
    nlohmann::ordered_json list = nlohmann::ordered_json::array();
    std::string text = findings.empty() ? "No spot or scratch was found." : "";
    for (const Finding& finding : findings) {
        list.push_back(reports::finding_json(finding));
        text += fmt::format("{:>3}. {}\n", list.size(), describe(finding));
    }
    print_result(arguments, {{"findings", list}}, text);
    return ExitCode::done;
}

}  // namespace

Command measure_command() {
    return {"measure",
            "Size the spots and scratches in one photo of glass",
            "panelcheck measure glass.jpg --mm-per-px 0.07 --region 300,175,1310,730 --annotate marked.png",
            {{"IMAGE", "FILE", "A PNG, TIFF, PGM, JPEG or BMP photo", Option::Form::required},
             {"--mm-per-px", "MM", "What one pixel of the photo covers", Option::Form::required},
             {"--region", "X,Y,W,H", "The part that is glass, in pixels from the top-left corner (default: all)"},
             {"--annotate", "FILE", "Write the photo with its findings marked (.png, .jpg or .tiff)"}},
            measure_image};
}

}  // namespace panelcheck::cli
