#include "db/captures.h"

#include <algorithm>
#include <charconv>

#include "db/attempt_records.h"
#include "db/digest.h"
#include "files/whole_file.h"
#include "vocabulary/errors.h"

namespace panelcheck::db {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_frame_bytes = std::size_t{2} << 30U;

std::string folder_prefix(const Database& database) {
    constexpr std::size_t digits = 8;
    return database.station_id().substr(0, digits) + "-";
}

}  // namespace

fs::path captures_root(const fs::path& database_file) {
    return database_file.string() + ".captures";
}

fs::path capture_folder(const Database& database, Id attempt) {
    return captures_root(database.path()) / (folder_prefix(database) + std::to_string(attempt));
}

std::vector<Id> attempts_with_folders(const Database& database) {
    const std::string prefix = folder_prefix(database);
    std::vector<Id> attempts;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(captures_root(database.path()), absent)) {
        const std::string name = entry.path().filename().string();
        const char* const end = name.data() + name.size();
        if (Id id = 0;
            name.starts_with(prefix) && std::from_chars(name.data() + prefix.size(), end, id).ptr == end && id > 0) {
            attempts.push_back(id);
        }
    }
    // A database that was restored from a backup finds the folders of attempts that it does not have.
    const Id newest = database.value<Id>("SELECT max(id) FROM attempts").value_or(0);
    std::erase_if(attempts, [newest](Id id) { return id > newest; });
    std::ranges::sort(attempts);
    return attempts;
}

std::vector<CaptureFile> kept_capture_files(const Database& database) {
    Statement row = database.query(
        "SELECT attempt_id, name, size, digest FROM capture_files "
        "WHERE attempt_id NOT IN (SELECT attempt_id FROM capture_removals) ORDER BY id");
    std::vector<CaptureFile> files;
    while (row.next()) {
        CaptureFile& file = files.emplace_back();
        row.read(file.attempt, file.name, file.size, file.digest);
    }
    return files;
}

std::string read_capture_file(const fs::path& folder, const CaptureFile& file) {
    const fs::path path = folder / fs::path(file.name).filename();
    std::string bytes = read_whole_file(path, max_frame_bytes);
    if (digest_of(bytes) != file.digest) {
        throw InputError(path.string() + ": it has changed since it was recorded");
    }
    return bytes;
}

void add_capture_removal(Database& database, Id attempt, const std::string& reason) {
    // Two programs may be pruning at once.
    database.prepare(Database::insert_sql("capture_removals", 3) + " ON CONFLICT DO NOTHING")
        .run(attempt, reason, timestamp());
}

std::optional<StoredCapture> find_capture(const Database& database, Id attempt) {
    if (!database.value<Id>("SELECT id FROM capture_files WHERE attempt_id = ?", attempt)) {
        return std::nullopt;
    }
    return StoredCapture{
        capture_folder(database, attempt),
        database.value<std::string>(
            "SELECT substr(recorded_at, 1, 10) || ', ' || reason FROM capture_removals WHERE attempt_id = ?", attempt)};
}

}  // namespace panelcheck::db
