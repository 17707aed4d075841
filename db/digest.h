#pragma once

#include <filesystem>

#include "db/statement.h"

namespace panelcheck::db {

// SHA-256, in hexadecimal.

std::string digest_of(std::string_view bytes);
std::string digest_of(const Bytes& bytes);
/// Throws StationError when it cannot be read.
std::string digest_of_file(const std::filesystem::path& path);

}  // namespace panelcheck::db
