#pragma once

#include <filesystem>

namespace panelcheck::console {

/// Hands the file to the desktop's own viewer and does not wait. False where the desktop has no xdg-open.
bool open_in_viewer(const std::filesystem::path& file);

}  // namespace panelcheck::console
