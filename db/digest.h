#pragma once

#include "db/statement.h"

namespace panelcheck::db {

// SHA-256, in hexadecimal.

std::string digest_of(std::string_view bytes);
std::string digest_of(const Bytes& bytes);

}  // namespace panelcheck::db
