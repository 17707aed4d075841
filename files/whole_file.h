#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace panelcheck {

/// Throws InputError when the file is absent, unreadable or larger than `max_bytes`.
std::string read_whole_file(const std::filesystem::path& path, std::size_t max_bytes);

/// After a crash or a power cut the file is either as it was or complete. Its folder must exist.
/// Throws InputError for a path that cannot be written, and StationError for a full or failing disk.
void write_whole_file(const std::filesystem::path& path, std::string_view bytes);

/// $XDG_DATA_HOME/panelcheck, or ~/.local/share/panelcheck. It may not exist yet.
std::filesystem::path data_folder();

}  // namespace panelcheck
