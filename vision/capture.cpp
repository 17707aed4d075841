#include "vision/capture.h"

#include <algorithm>
#include <cctype>
#include <set>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "files/text.h"
#include "files/toml_table.h"
#include "files/whole_file.h"
#include "vision/capture_images.h"
#include "vision/image_file.h"
#include "vision/signal/parallel.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

namespace fs = std::filesystem;

constexpr int capture_format = 1;
constexpr std::size_t max_frames = 64;

std::array<cv::Point2d, 4> read_corners(const TomlValue& value) {
    constexpr double farthest = 1e6;
    std::vector<cv::Point2f> outline;
    for (const TomlValue& corner : value.list(4)) {
        const std::vector<TomlValue> place = corner.list(2);
        outline.emplace_back(cv::Point2d(place[0].number(-farthest, farthest), place[1].number(-farthest, farthest)));
    }
    if (!cv::isContourConvex(outline) || cv::contourArea(outline, true) < 16) {
        value.refuse("the corners must go clockwise around the display, from its top-left pixel");
    }
    return {outline[0], outline[1], outline[2], outline[3]};
}

CaptureSetup read_setup(const TomlTable& manifest) {
    if (const TomlValue format = manifest["format"]; format.integer(1, 1'000'000) != capture_format) {
        format.refuse(fmt::format("this program reads captures of format {} only", capture_format));
    }
    manifest.allow({"format", "serial", "mm_per_px", "bits", "encoding", "rotation_deg", "corners", "taught", "frame"});
    CaptureSetup setup;
    if (const auto serial = manifest.find("serial")) {
        setup.serial = serial->as_typed();
    }
    if (const auto scale = manifest.find("mm_per_px")) {
        setup.camera_pixel = Millimetres(scale->number(0.0005, 5));
    }
    if (const auto bits = manifest.find("bits")) {
        setup.bits = static_cast<int>(bits->integer(8, 16));
    }
    if (const auto encoding = manifest.find("encoding")) {
        setup.encoding = encoding->choice<Encoding>();
    }
    if (const auto rotation = manifest.find("rotation_deg")) {
        const double degrees = rotation->number();
        if (degrees != 0 && degrees != 90 && degrees != 180 && degrees != 270) {
            rotation->refuse("must be 0, 90, 180 or 270");
        }
        setup.rotation_deg = static_cast<int>(degrees);
    }
    if (const auto corners = manifest.find("corners")) {
        setup.corners = read_corners(*corners);
    }
    if (const auto taught = manifest.find("taught")) {
        setup.taught = taught->text();
    }
    return setup;
}

/// A manifest written on Windows may part its folders with backslashes.
fs::path listed_file(const fs::path& folder, const TomlValue& value) {
    std::string name = value.text();
    std::error_code unreadable;
    if (!fs::exists(folder / name, unreadable)) {
        std::replace(name.begin(), name.end(), '\\', '/');
    }
    if (!fs::is_regular_file(folder / name, unreadable)) {
        value.refuse(fmt::format("{} is listed but absent", (folder / name).string()));
    }
    return folder / name;
}

Subject read_subject(const TomlTable& entry, const fs::path& folder, const Geometry& geometry) {
    const auto pattern = entry.find("pattern");
    const auto bitmap = entry.find("bitmap");
    const auto light = entry.find("light");
    if (int{pattern.has_value()} + int{bitmap.has_value()} + int{light.has_value()} != 1) {
        entry.refuse("a frame needs exactly one of pattern, bitmap and light");
    }
    if (pattern) {
        return pattern->choice<Pattern>();
    }
    if (bitmap) {
        return read_bitmap(listed_file(folder, *bitmap), geometry);
    }
    if (light->choice<Light>() == Light::none) {
        light->refuse("must be bright_field or dark_field");
    }
    return light->choice<Light>();
}

std::string setup_text(const CaptureSetup& setup) {
    std::string text = fmt::format("format = {}\nserial = {}\n", capture_format, toml_quoted(setup.serial));
    if (setup.camera_pixel) {
        text += fmt::format("mm_per_px = {}\n", setup.camera_pixel->value);
    }
    if (setup.bits) {
        text += fmt::format("bits = {}\n", *setup.bits);
    }
    text += fmt::format("encoding = \"{}\"\nrotation_deg = {}\n", name_of(setup.encoding), setup.rotation_deg);
    if (setup.corners) {
        std::string list;
        for (const cv::Point2d corner : *setup.corners) {
            list += fmt::format("{}[{}, {}]", list.empty() ? "" : ", ", corner.x, corner.y);
        }
        text += "corners = [" + list + "]\n";
    }
    if (!setup.taught.empty()) {
        text += fmt::format("taught = {}\n", toml_quoted(setup.taught));
    }
    return text;
}

/// A file name without its suffix that is safe anywhere and that no earlier file has.
std::string fresh_stem(std::string wanted, std::set<std::string>& taken) {
    std::replace_if(
        wanted.begin(), wanted.end(), [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
    std::string stem = wanted;
    for (int copy = 2; !taken.insert(stem).second; ++copy) {
        stem = fmt::format("{}_{}", wanted, copy);
    }
    return stem;
}

bool format_names(Pattern pattern) {
    return pattern == Pattern::all_on || pattern == Pattern::all_off || pattern == Pattern::checker ||
           pattern == Pattern::checker_inverse;
}

}  // namespace

std::string frame_name(const Frame& frame) {
    if (!frame.name.empty()) {
        return frame.name;
    }
    if (const auto* pattern = std::get_if<Pattern>(&frame.shows)) {
        return std::string(name_of(*pattern));
    }
    const auto* light = std::get_if<Light>(&frame.shows);
    return light != nullptr ? std::string(name_of(*light)) : "picture";
}

std::optional<Picture> picture_of(const Frame& frame, const Geometry& geometry) {
    if (const auto* pattern = std::get_if<Pattern>(&frame.shows)) {
        return draw_pattern(*pattern, geometry.cols, geometry.rows);
    }
    const auto* picture = std::get_if<Picture>(&frame.shows);
    return picture != nullptr ? std::optional(*picture) : std::nullopt;
}

Capture read_capture(const fs::path& given, const Geometry& geometry) {
    const fs::path folder = given.filename() == manifest_name ? given.parent_path() : given;
    const fs::path manifest_path = folder / manifest_name;
    if (std::error_code unreadable; !fs::exists(manifest_path, unreadable)) {
        throw InputError(fmt::format("{}: not a capture, which is a folder with a {}", given.string(), manifest_name));
    }
    const TomlTable manifest = parse_toml(read_text_file(manifest_path), manifest_path.string());
    Capture capture{read_setup(manifest), {}};
    const std::vector<TomlTable> entries = manifest.tables("frame");
    if (entries.empty() || entries.size() > max_frames) {
        manifest.refuse(fmt::format("a capture lists from 1 to {} frames, each under [[frame]]", max_frames));
    }
    std::vector<fs::path> files;
    for (const TomlTable& entry : entries) {
        entry.allow({"file", "pattern", "bitmap", "light"});
        if (const auto bitmap = entry.find("bitmap")) {
            capture.files.push_back(listed_file(folder, *bitmap));
        }
        files.push_back(listed_file(folder, entry["file"]));
        capture.frames.push_back({{}, read_subject(entry, folder, geometry), files.back().filename().string()});
    }
    read_frames(capture, files, manifest.find("encoding").has_value());
    capture.files.insert(capture.files.end(), files.begin(), files.end());
    return capture;
}

std::vector<NamedImage> CaptureListing::add(const Frame& frame) {
    const std::string stem = fresh_stem(fs::path(frame_name(frame)).stem().string(), stems_);
    std::vector<NamedImage> files{{stem + ".png", frame.image}};
    entries_ += fmt::format("\n[[frame]]\nfile = \"{}\"\n", files.back().name);
    const auto* pattern = std::get_if<Pattern>(&frame.shows);
    if (pattern != nullptr && format_names(*pattern)) {
        entries_ += fmt::format("pattern = \"{}\"\n", name_of(*pattern));
    } else if (std::optional<Picture> picture = picture_of(frame, geometry_)) {
        files.push_back({fresh_stem(stem + "_bitmap", stems_) + ".png",
                         cv::Mat(picture->rows, picture->cols, CV_8U, picture->levels.data()).clone()});
        entries_ += fmt::format("bitmap = \"{}\"\n", files.back().name);
    } else {
        entries_ += fmt::format("light = \"{}\"\n", name_of(std::get<Light>(frame.shows)));
    }
    return files;
}

std::string CaptureListing::manifest(const CaptureSetup& setup) const {
    return setup_text(setup) + entries_;
}

void write_capture(const fs::path& folder, const Capture& capture, const Geometry& geometry) {
    create_folder(folder);
    CaptureListing listing(geometry);
    std::vector<NamedImage> files;
    for (const Frame& frame : capture.frames) {
        std::ranges::move(listing.add(frame), std::back_inserter(files));
    }
    in_parallel(files.size(), [&](std::size_t i) { write_image(folder / files[i].name, files[i].image); });
    write_whole_file(folder / manifest_name, listing.manifest(capture));
}

}  // namespace panelcheck::vision
