#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "vocabulary/display.h"

namespace panelcheck::console {

struct Options {
    std::string bench = "virtual";
    std::filesystem::path database;
    std::vector<std::string> recipes;  // names or paths to offer; the shipped ones when empty
    std::optional<Bus> bus;
    std::optional<std::string> user;
};

}  // namespace panelcheck::console
