#include "files/whole_file.h"

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdlib>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "vocabulary/errors.h"

namespace panelcheck {
namespace {

class Descriptor {
public:
    Descriptor(const std::filesystem::path& path, int flags) : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
    ~Descriptor() {
        if (is_open()) {
            close(number_);
        }
    }
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;

    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }

private:
    int number_;
};

std::string failure(const char* action, const std::filesystem::path& path, int cause) {
    return fmt::format("{}: cannot {} it: {}", path.string(), action, std::generic_category().message(cause));
}

[[noreturn]] void refuse_write(const std::filesystem::path& path, int cause) {
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO) {
        throw StationError(failure("write", path, cause) + ". Free some space or check the disk, then try again");
    }
    throw InputError(failure("write", path, cause));
}

bool write_all(const Descriptor& file, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(file.number(), bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            return false;
        }
        bytes.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
    }
    return true;
}

}  // namespace

std::string read_whole_file(const std::filesystem::path& path, std::size_t max_bytes) {
    const Descriptor file(path, O_RDONLY);
    if (!file.is_open()) {
        throw InputError(failure("read", path, errno));
    }
    std::string bytes;
    std::array<char, 65536> block{};
    for (ssize_t count = 0; (count = read(file.number(), block.data(), block.size())) != 0;) {
        if (count < 0 && errno != EINTR) {
            throw InputError(failure("read", path, errno));
        }
        bytes.append(block.data(), count < 0 ? 0 : static_cast<std::size_t>(count));
        if (bytes.size() > max_bytes) {
            throw InputError(fmt::format("{}: larger than the limit of {:g} MiB", path.string(),
                                         static_cast<double>(max_bytes) / (1U << 20U)));
        }
    }
    return bytes;
}

void write_whole_file(const std::filesystem::path& path, std::string_view bytes) {
    std::error_code absent;
    const std::filesystem::file_status present = std::filesystem::status(path, absent);
    if (std::filesystem::is_other(present)) {
        // Renaming over a device or a pipe would destroy it.
        if (const Descriptor stream(path, O_WRONLY); !stream.is_open() || !write_all(stream, bytes)) {
            refuse_write(path, errno);
        }
        return;
    }
    // Renaming would replace even a file that its owner has protected.
    if (std::filesystem::is_regular_file(present) &&
        (present.permissions() & std::filesystem::perms::owner_write) == std::filesystem::perms::none) {
        throw InputError(path.string() + ": it is read-only, and was left as it is");
    }
    static std::atomic<unsigned> sequence = 0;
    const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
    const std::filesystem::path partial = folder / fmt::format(".partial-{}-{}", getpid(), sequence++);
    const Descriptor file(partial, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    if (!file.is_open() || !write_all(file, bytes) || fsync(file.number()) != 0 ||
        rename(partial.c_str(), path.c_str()) != 0) {
        const int cause = errno;
        unlink(partial.c_str());
        refuse_write(path, cause);
    }
    if (const Descriptor entry(folder, O_RDONLY | O_DIRECTORY); entry.is_open()) {
        fsync(entry.number());
    }
}

std::filesystem::path data_folder() {
    if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && *data == '/') {
        return std::filesystem::path(data) / "panelcheck";
    }
    if (const char* home = std::getenv("HOME"); home != nullptr && *home != '\0') {
        return std::filesystem::path(home) / ".local" / "share" / "panelcheck";
    }
    throw InputError(
        "neither XDG_DATA_HOME nor HOME is set, so there is no folder for data: name a database with --db");
}

}  // namespace panelcheck
