#include "vision/taught.h"

#include <fmt/format.h>

#include "files/text.h"
#include "files/toml_table.h"
#include "files/whole_file.h"
#include "vision/image_file.h"
#include "vision/signal/kernels.h"
#include "vision/signal/parallel.h"
#include "vocabulary/errors.h"

namespace panelcheck::vision {
namespace {

constexpr int taught_format = 1;
constexpr const char* taught_name = "taught.toml";
constexpr std::array image_names{"taught_bright_field.png", "taught_dark_field.png", "taught_window.png"};
constexpr std::size_t largest_image_bytes = 200 << 20;
constexpr int most_cells_a_side = 8000;
/// The images' counts to one full scale. It leaves room above, since a flat field can lift a level past that.
constexpr double counts_a_scale = 32768;

using Images = std::array<std::string, image_names.size()>;

/// FNV-1a. It tells versions and damage apart, and is no seal.
std::string version_of(const Images& images) {
    std::uint64_t digest = 0xCBF29CE484222325U;
    for (const std::string& image : images) {
        for (const char byte : image) {
            digest = (digest ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
        }
    }
    return fmt::format("{:012x}", digest >> 16U);
}

std::string png_of(const cv::Mat& levels) {
    cv::Mat counts;
    levels.convertTo(counts, CV_16U, counts_a_scale);
    return encode_png(counts);
}

/// Its maps, one below the other.
std::string png_of(Ideal& ideal) {
    cv::Mat stacked;
    for (const cv::Mat1f* map : ideal.maps()) {
        stacked.push_back(cv::Mat(*map));
    }
    return png_of(stacked);
}

cv::Mat1f levels_of(const std::string& bytes, cv::Size size, const std::filesystem::path& path) {
    const cv::Mat counts = decode_image(bytes).pixels;
    if (counts.type() != CV_16UC1 || counts.size() != size) {
        throw InputError(fmt::format("{}: not 16-bit grey of the size that {} states", path.string(), taught_name));
    }
    cv::Mat1f levels;
    counts.convertTo(levels, CV_32F, 1 / counts_a_scale);
    return levels;
}

std::vector<double> numbers_of(const TomlValue& list, std::size_t count) {
    constexpr double farthest = 1e6;
    std::vector<double> numbers;
    for (const TomlValue& item : list.list(count)) {
        numbers.push_back(item.number(-farthest, farthest));
    }
    return numbers;
}

Taught read_description(const TomlTable& file) {
    if (const TomlValue format = file["format"]; format.integer(1, 1'000'000) != taught_format) {
        format.refuse("a newer panelcheck taught this");
    }
    file.allow({"format", "version", "recipe", "outline", "camera", "modules", "width", "height", "rotation_deg",
                "flat_field", "seats", "cell_mm", "first_col", "first_row", "cols", "rows", "blind_mm"});
    const auto whole = [&](const char* key, int least, int most) {
        return static_cast<int>(file[key].integer(least, most));
    };
    Taught taught{.recipe = file["recipe"].text(),
                  .outline = file["outline"].text(),
                  .camera = file["camera"].text(),
                  .version = file["version"].text(),
                  .frame = {whole("width", 1, 100'000), whole("height", 1, 100'000)},
                  .rotation_deg = whole("rotation_deg", 0, 270),
                  .flat_field = file["flat_field"].flag(),
                  .cell_mm = file["cell_mm"].number(0.001, 20),
                  .cells = {whole("first_col", -most_cells_a_side, 0), whole("first_row", -most_cells_a_side, 0),
                            whole("cols", 1, most_cells_a_side), whole("rows", 1, most_cells_a_side)}};
    for (const TomlValue& module : file["modules"].list()) {
        taught.modules.push_back(module.text());
    }
    for (const TomlValue& seat : file["seats"].list()) {
        const std::vector<double> at = numbers_of(seat, 8);
        taught.seats.push_back({{{at[0], at[1]}, {at[2], at[3]}, {at[4], at[5]}, {at[6], at[7]}}});
    }
    for (const TomlValue& box : file["blind_mm"].list()) {
        const std::vector<double> at = numbers_of(box, 4);
        taught.blind.push_back({Millimetres(at[0]), Millimetres(at[1]), Millimetres(at[2]), Millimetres(at[3])});
    }
    return taught;
}

std::string description_of(const Taught& taught) {
    std::string text = fmt::format(
        "format = {}\nversion = \"{}\"\nrecipe = {}\noutline = {}\ncamera = {}\nwidth = {}\nheight = {}\n"
        "rotation_deg = {}\nflat_field = {}\ncell_mm = {}\nfirst_col = {}\nfirst_row = {}\ncols = {}\nrows = {}\n",
        taught_format, taught.version, toml_quoted(taught.recipe), toml_quoted(taught.outline),
        toml_quoted(taught.camera), taught.frame.width, taught.frame.height, taught.rotation_deg, taught.flat_field,
        taught.cell_mm, taught.cells.x, taught.cells.y, taught.cells.width, taught.cells.height);
    text += "modules = [\n";
    for (const std::string& module : taught.modules) {
        text += "  " + toml_quoted(module) + ",\n";
    }
    text += "]\nseats = [\n";
    for (const auto& [a, b, c, d] : taught.seats) {
        text += fmt::format("  [{:.1f}],\n", fmt::join(std::array{a.x, a.y, b.x, b.y, c.x, c.y, d.x, d.y}, ", "));
    }
    text += "]\nblind_mm = [\n";
    for (const Box& box : taught.blind) {
        text +=
            fmt::format("  [{:.2f}],\n",
                        fmt::join(std::array{box.left.value, box.top.value, box.right.value, box.bottom.value}, ", "));
    }
    return text + "]\n";
}

}  // namespace

std::string outline_text(const Geometry& geometry) {
    return fmt::format("{} x {} pixels at {:g} x {:g} mm, on glass of {:g} x {:g} mm", geometry.cols, geometry.rows,
                       geometry.pitch.x.value, geometry.pitch.y.value, geometry.glass.x.value, geometry.glass.y.value);
}

void require_taught_for(const Taught& taught, const Recipe& recipe) {
    if (taught.recipe != recipe.name) {
        throw InputError(fmt::format("what was taught is for the recipe {}, and this is {}. Teach this one",
                                     taught.recipe, recipe.name));
    }
    if (taught.outline != outline_text(recipe.geometry)) {
        throw InputError(fmt::format("what was taught is for {}, and the recipe now has {}. Teach it again",
                                     taught.outline, outline_text(recipe.geometry)));
    }
}

bool holds_taught(const std::filesystem::path& folder) {
    std::error_code unreadable;
    return std::filesystem::exists(folder / taught_name, unreadable);
}

Taught read_taught(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / taught_name;
    if (!holds_taught(folder)) {
        throw InputError(
            fmt::format("{}: not what `teach` writes, which is a folder with a {}", folder.string(), taught_name));
    }
    const TomlTable file = parse_toml(read_text_file(path), path.string());
    Taught taught = read_description(file);
    Images images;
    for (std::size_t i = 0; i < images.size(); ++i) {
        images.at(i) = read_whole_file(folder / image_names.at(i), largest_image_bytes);
    }
    if (version_of(images) != taught.version) {
        file["version"].refuse("the images beside this file are damaged, or are another teaching's. Teach again");
    }
    const std::array ideals{&taught.bright, &taught.dark};
    in_parallel(ideals.size(), [&](std::size_t i) {
        const auto maps = ideals.at(i)->maps();
        const int rows = taught.cells.height;
        const cv::Mat1f stacked = levels_of(images.at(i), {taught.cells.width, rows * static_cast<int>(maps.size())},
                                            folder / image_names.at(i));
        for (int map = 0; map < std::ssize(maps); ++map) {
            *maps.at(map) = stacked.rowRange(map * rows, (map + 1) * rows);
        }
    });
    taught.specks = specks_of(levels_of(images.back(), taught.frame / bin_px, folder / image_names.back()));
    return taught;
}

void write_taught(const std::filesystem::path& folder, Taught& taught) {
    const Images images{png_of(taught.bright), png_of(taught.dark), png_of(window_of(taught.specks, taught.frame))};
    taught.version = version_of(images);
    create_folder(folder);
    for (std::size_t i = 0; i < images.size(); ++i) {
        write_whole_file(folder / image_names.at(i), images.at(i));
    }
    write_whole_file(folder / taught_name, description_of(taught));
}

}  // namespace panelcheck::vision
