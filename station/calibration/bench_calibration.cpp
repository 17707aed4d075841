#include "station/calibration/bench_calibration.h"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>

#include "files/text.h"
#include "files/toml_table.h"
#include "files/whole_file.h"
#include "station/calibration/teaching.h"
#include "vision/calibration.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {
namespace {

constexpr const char* file_name = "calibration.toml";
constexpr int format_version = 1;

Day read_day(const TomlValue& value) {
    const std::string text = value.text();
    std::istringstream fields(text);
    int year = 0;
    unsigned month = 0;
    unsigned day = 0;
    char dash = 0;
    fields >> year >> dash >> month >> dash >> day;
    const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month), std::chrono::day(day)};
    if (!date.ok() || day_text(date) != text) {
        value.refuse("'" + text + "' is not a date such as \"2026-03-31\"");
    }
    return date;
}

struct DatedPart {
    std::string name;
    Day date;
};

std::vector<DatedPart> parts_in_use(const BenchCalibration& calibration, const Recipe& recipe) {
    std::vector<DatedPart> parts;
    if (calibration.dark_date) {
        parts.push_back({"dark", *calibration.dark_date});
    }
    if (calibration.flat_date) {
        parts.push_back({"flat", *calibration.flat_date});
    }
    if (const LuminanceCalibration* luminance = calibration.luminance_for(recipe)) {
        parts.push_back({"luminance", luminance->date});
    }
    return parts;
}

}  // namespace

Day today() {
    return std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now());
}

std::string day_text(Day day) {
    const std::chrono::year_month_day date(day);
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day()));
}

const LuminanceCalibration* BenchCalibration::luminance_for(const Recipe& recipe) const {
    const auto found = std::find_if(luminances.begin(), luminances.end(),
                                    [&recipe](const LuminanceCalibration& it) { return it.recipe == recipe.name; });
    return found == luminances.end() ? nullptr : &*found;
}

std::optional<BenchCalibration> read_bench_calibration(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / file_name;
    if (folder.empty() || !std::filesystem::exists(path)) {
        return std::nullopt;
    }
    const TomlTable file = parse_toml(read_text_file(path), path.string());
    if (file["format"].integer(1, 1000) != format_version) {
        file["format"].refuse("a newer panelcheck wrote this calibration");
    }
    file.allow({"format", "camera", "dark_date", "flat_date", "luminance"});
    BenchCalibration calibration{file["camera"].text()};
    if (const auto date = file.find("dark_date")) {
        calibration.dark_date = read_day(*date);
    }
    if (const auto date = file.find("flat_date")) {
        calibration.flat_date = read_day(*date);
    }
    if (calibration.dark_date || calibration.flat_date) {
        calibration.sensor = std::make_shared<vision::Calibration>(vision::read_calibration(folder));
    }
    for (const TomlTable& table : file.tables("luminance")) {
        table.allow({"recipe", "date", "cd_m2_a_signal", "uncertainty", "reference"});
        calibration.luminances.push_back({table["recipe"].text(), read_day(table["date"]),
                                          table["cd_m2_a_signal"].positive(), table["uncertainty"].number(0, 1),
                                          table["reference"].text()});
    }
    return calibration;
}

void write_bench_calibration(const std::filesystem::path& folder, const BenchCalibration& calibration) {
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    if (failure) {
        throw InputError(folder.string() + ": cannot create the folder: " + failure.message());
    }
    // The dates go last, so that a crash can leave old dates on new frames but never new dates on old ones.
    if (calibration.sensor) {
        vision::write_calibration(folder, *calibration.sensor);
    }
    std::string text = fmt::format("format = {}\ncamera = {}\n", format_version, toml_quoted(calibration.camera));
    if (calibration.dark_date) {
        text += fmt::format("dark_date = \"{}\"\n", day_text(*calibration.dark_date));
    }
    if (calibration.flat_date) {
        text += fmt::format("flat_date = \"{}\"\n", day_text(*calibration.flat_date));
    }
    for (const LuminanceCalibration& it : calibration.luminances) {
        text += fmt::format(
            "\n[[luminance]]\nrecipe = {}\ndate = \"{}\"\ncd_m2_a_signal = {:.6e}\nuncertainty = {:.4f}\nreference = "
            "{}\n",
            toml_quoted(it.recipe), day_text(it.date), it.cd_m2_a_signal, it.uncertainty, toml_quoted(it.reference));
    }
    write_whole_file(folder / file_name, text);
}

void require_current(const BenchCalibration& calibration, const fixtures::BenchIdentity& bench, const Recipe& recipe,
                     Day day) {
    for (const DatedPart& part : parts_in_use(calibration, recipe)) {
        const auto age = (day - part.date).count();
        if (age < 0) {
            throw StationError(
                fmt::format("the {} calibration is dated {}, which is after today. Check the computer's clock",
                            part.name, day_text(part.date)));
        }
        if (age > bench.calibration_days) {
            throw StationError(
                fmt::format("the {0} calibration of {1} has expired: the bench file allows {2} days. "
                            "Run `panelcheck bench calibrate --part {0}`",
                            part.name, day_text(part.date), bench.calibration_days));
        }
    }
}

std::optional<BenchCalibration> calibration_in_force(const fixtures::BenchIdentity& bench, const std::string& camera,
                                                     const Recipe& recipe) {
    std::optional<BenchCalibration> stored = read_bench_calibration(bench.calibration);
    if (stored) {
        if (stored->camera != camera) {
            throw StationError(
                fmt::format("the calibration is of the camera '{}', and this is '{}'. Run `panelcheck bench calibrate`",
                            stored->camera, camera));
        }
        require_current(*stored, bench, recipe, today());
    }
    return stored;
}

void check_calibration(fixtures::BenchReport& report, const Recipe& recipe) {
    if (!report.camera) {
        return;
    }
    try {
        if (const auto stored = calibration_in_force(report.identity, *report.camera, recipe)) {
            report.devices.push_back({"calibration", true, describe(*stored, recipe)});
            if (stored->luminance_for(recipe) != nullptr) {
                std::erase_if(report.gaps, [&](const Gap& gap) { return gap.check == recipe.optics.luminance.name; });
            }
        }
    } catch (const std::runtime_error& failure) {
        report.devices.push_back({"calibration", false, failure.what()});
    }
    try {
        if (const auto taught = stored_teaching(report.identity, *report.camera, recipe)) {
            report.devices.push_back({"teaching", true, describe(*taught)});
        }
    } catch (const std::runtime_error& failure) {
        report.devices.push_back({"teaching", false, failure.what()});
    }
}

std::string describe(const BenchCalibration& calibration, const Recipe& recipe) {
    std::string parts;
    for (const DatedPart& part : parts_in_use(calibration, recipe)) {
        parts += fmt::format("{}{} {}", parts.empty() ? "" : ", ", part.name, day_text(part.date));
    }
    if (const LuminanceCalibration* luminance = calibration.luminance_for(recipe)) {
        parts += " against " + luminance->reference;
    }
    return calibration.camera + ": " + (parts.empty() ? "nothing for this recipe" : parts);
}

}  // namespace panelcheck::station
