#pragma once

#include <functional>
#include <optional>

#include "tests/support/process.h"

namespace panelcheck::testing {

/// A port of 127.0.0.1 that no other test can get, even while its server is down.
class ReservedPort {
public:
    ReservedPort();
    ~ReservedPort();
    ReservedPort(const ReservedPort&) = delete;
    ReservedPort& operator=(const ReservedPort&) = delete;

    int number() const { return number_; }

private:
    int socket_;
    int number_ = 0;
};

/// A PostgreSQL server of its own, on a free port of 127.0.0.1 and no Unix socket, that asks for a password.
/// As root it runs as the user `postgres`.
class Postgres {
public:
    static constexpr const char* password = "hush-watchword";

    Postgres();
    ~Postgres();

    void start();
    /// At once and without a checkpoint, as in a power cut.
    void crash();

    std::string port() const { return std::to_string(port_.number()); }
    /// Without the password.
    std::string address(const std::string& user = "station") const;
    std::string connection(const std::string& user = "station") const {
        return address(user) + " password=" + password;
    }

private:
    Scratch scratch_;
    ReservedPort port_;
    std::optional<Process> server_;
};

/// Polls for up to ten minutes, and throws if `happened` never holds.
void wait_until(const std::function<bool()>& happened, const std::string& what);

}  // namespace panelcheck::testing
