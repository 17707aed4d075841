#pragma once

#include "db/database.h"

namespace panelcheck::db {

// Full frames are too large for the database, which keeps the name, size and digest of each file.

struct CaptureFile {
    Id attempt = 0;
    std::string name;
    std::int64_t size = 0;
    std::string digest;
};

/// FILE.captures, beside the database FILE.
std::filesystem::path captures_root(const std::filesystem::path& database_file);

/// Named by station and attempt, so that neither a serial nor an earlier database of the same name chooses it.
std::filesystem::path capture_folder(const Database& database, Id attempt);

/// The recorded attempts that have a folder on the disk, whether or not its files are on record.
std::vector<Id> attempts_with_folders(const Database& database);

/// Every recorded file that retention has not removed.
std::vector<CaptureFile> kept_capture_files(const Database& database);

/// Throws InputError, naming the file, when it is missing or is not what was recorded.
std::string read_capture_file(const std::filesystem::path& folder, const CaptureFile& file);

void add_capture_removal(Database& database, Id attempt, const std::string& reason);

}  // namespace panelcheck::db
