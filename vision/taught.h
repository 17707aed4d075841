#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "recipes/recipe.h"
#include "vision/signal/speck.h"

namespace panelcheck::vision {

/// What sound glass of one type shows under one light, cell by cell, and how far sound modules stray from that.
/// All are in shares of full scale.
struct Ideal {
    cv::Mat1f light;
    cv::Mat1f sway;   // by what runs far along the glass, such as a film's edge that lies a little elsewhere
    cv::Mat1f room;   // by all else: resin, a date code, the cable
    cv::Mat1f grain;  // by what is finer than a cell, such as tracks
    cv::Mat1f rim;    // just inside the cut edge, where chips are looked for

    std::array<cv::Mat1f*, 5> maps() { return {&light, &sway, &room, &grain, &rim}; }
};

/// What has been learnt of one type of module on one rig.
struct Taught {
    std::string recipe;
    std::string outline;  // outline_text() of its geometry
    std::string camera;   // its identity, where a bench took the frames
    std::vector<std::string> modules;
    std::string version;  // a digest of its files; empty until it has been stored

    cv::Size frame;
    int rotation_deg = 0;
    bool flat_field = false;  // whether the frames were corrected by one
    std::vector<Speck> specks;
    std::vector<std::array<cv::Point2d, 4>> seats;  // the glass's corners in the frame, as each module lay

    double cell_mm = 0;
    cv::Rect cells;  // that the ideals cover; cell (0, 0) lies at the active area's corner
    Ideal bright;
    Ideal dark;
    std::vector<Box> blind;  // where a mark that counts could hide in both lights

    const Ideal& under(Light light) const { return light == Light::bright_field ? bright : dark; }
};

/// The sizes that a teaching rests on.
std::string outline_text(const Geometry& geometry);
/// Throws InputError when it was taught for another recipe, or the recipe's sizes have changed since.
void require_taught_for(const Taught& taught, const Recipe& recipe);

bool holds_taught(const std::filesystem::path& folder);
/// A folder with taught.toml and three images. Reading throws InputError, naming the file and the cause.
Taught read_taught(const std::filesystem::path& folder);
/// Creates the folder, and sets the version.
void write_taught(const std::filesystem::path& folder, Taught& taught);

}  // namespace panelcheck::vision
