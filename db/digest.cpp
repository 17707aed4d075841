#include "db/digest.h"

#include <array>
#include <fstream>

#include <fmt/core.h>
#include <nettle/sha2.h>

#include "vocabulary/errors.h"

namespace panelcheck::db {
namespace {

/// Nettle's, since it uses the processor's own instructions: a failed module waits for the digests of its frames.
class Sha256 {
public:
    Sha256() { sha256_init(&state_); }

    void add(std::string_view bytes) {
        if (!bytes.empty()) {
            sha256_update(&state_, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
        }
    }

    std::string finish() {
        std::array<std::uint8_t, SHA256_DIGEST_SIZE> hash{};
        sha256_digest(&state_, hash.size(), hash.data());
        std::string text;
        for (const std::uint8_t byte : hash) {
            text += fmt::format("{:02x}", byte);
        }
        return text;
    }

private:
    sha256_ctx state_{};
};

}  // namespace

std::string digest_of(std::string_view bytes) {
    Sha256 digest;
    digest.add(bytes);
    return digest.finish();
}

std::string digest_of(const Bytes& bytes) {
    return digest_of(std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
}

std::string digest_of_file(const std::filesystem::path& path) {
    Sha256 digest;
    std::ifstream file(path, std::ios::binary);
    std::array<char, 65536> block{};
    while (file.read(block.data(), block.size()).gcount() > 0) {
        digest.add({block.data(), static_cast<std::size_t>(file.gcount())});
    }
    if (!file.eof() || file.bad()) {
        throw StationError(path.string() + ": cannot read it");
    }
    return digest.finish();
}

}  // namespace panelcheck::db
