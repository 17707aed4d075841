#include "db/digest.h"

#include <array>

#include <fmt/core.h>
#include <nettle/sha2.h>

namespace panelcheck::db {

// Nettle's, since it uses the processor's own instructions: whole frames go through it.
std::string digest_of(std::string_view bytes) {
    sha256_ctx state{};
    sha256_init(&state);
    if (!bytes.empty()) {
        sha256_update(&state, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
    }
    std::array<std::uint8_t, SHA256_DIGEST_SIZE> hash{};
    sha256_digest(&state, hash.size(), hash.data());
    std::string text;
    for (const std::uint8_t byte : hash) {
        text += fmt::format("{:02x}", byte);
    }
    return text;
}

std::string digest_of(const Bytes& bytes) {
    return digest_of(std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
}

}  // namespace panelcheck::db
