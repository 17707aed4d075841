#pragma once

#include <functional>
#include <optional>

#include "tests/support/process.h"

namespace panelcheck::testing {

/// A PostgreSQL server of its own, on a free port of 127.0.0.1 and no Unix socket, that asks for a password.
/// As root it runs as the user `postgres`.
class Postgres {
public:
    static constexpr const char* password = "hush-4711";

    Postgres();
    ~Postgres();

    void start();
    /// At once and without a checkpoint, as in a power cut.
    void crash();

    std::string port() const { return std::to_string(port_); }
    /// Without the password.
    std::string address(const std::string& user = "station") const;
    std::string connection(const std::string& user = "station") const {
        return address(user) + " password=" + password;
    }

private:
    Scratch scratch_;
    int port_;
    std::optional<Process> server_;
};

/// Polls for up to a minute, and throws if `happened` never holds.
void wait_until(const std::function<bool()>& happened, const std::string& what);

}  // namespace panelcheck::testing
