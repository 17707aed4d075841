#include "tests/sync/postgres.h"

#include <csignal>
#include <thread>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

namespace panelcheck::testing {
namespace {

namespace fs = std::filesystem;

/// Debian keeps the server's programs off the PATH, in a folder for each version.
std::string server_program(const std::string& name) {
    std::error_code absent;
    for (const auto& version : fs::directory_iterator("/usr/lib/postgresql", absent)) {
        if (fs::exists(version.path() / "bin/initdb")) {
            return (version.path() / "bin" / name).string();
        }
    }
    return name;
}

/// The server refuses to run as root. Whoever runs it, it ends with the test that started it.
std::vector<std::string> as_owner(const std::vector<std::string>& command) {
    std::vector<std::string> words = {"env", "--chdir=/", "LC_ALL=C", "setpriv", "--pdeathsig=QUIT"};
    if (geteuid() == 0) {
        words.insert(words.end(), {"--reuid=postgres", "--regid=postgres", "--init-groups"});
    }
    words.insert(words.end(), command.begin(), command.end());
    return words;
}

void hand_to_owner(const fs::path& path) {
    if (geteuid() != 0) {
        return;
    }
    const passwd* owner = getpwnam("postgres");
    if (owner == nullptr || chown(path.c_str(), owner->pw_uid, owner->pw_gid) != 0) {
        throw std::runtime_error("there is no user 'postgres': install the package postgresql");
    }
}

}  // namespace

// With SO_REUSEADDR on both sockets the server can listen on it, while the kernel gives it to nobody who asks for any.
ReservedPort::ReservedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const int yes = 1;
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, generic, size) != 0 || getsockname(socket_, generic, &size) != 0 ||
        setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0) {
        close(socket_);
        throw std::runtime_error("no free port on 127.0.0.1");
    }
    number_ = ntohs(address.sin_port);
}

ReservedPort::~ReservedPort() {
    close(socket_);
}

Postgres::Postgres() {
    hand_to_owner(scratch_.folder());
    hand_to_owner(scratch_.write("password", password));
    const Finished made = Process(as_owner({server_program("initdb"), "--pgdata", scratch_.path("data"),
                                            "--username=station", "--auth=scram-sha-256", "--pwfile",
                                            scratch_.path("password"), "--encoding=UTF8", "--no-sync"}))
                              .wait();
    if (made.exit_code != 0) {
        throw std::runtime_error("initdb failed (is the package postgresql installed?): " + made.err);
    }
    start();
}

Postgres::~Postgres() {
    crash();
}

void Postgres::start() {
    // Only the server dies in these tests, never the machine, so nothing needs to reach the disk.
    server_.emplace(
        as_owner({server_program("postgres"), "-D", scratch_.path("data"), "-p", port(), "--listen_addresses=127.0.0.1",
                  "--unix_socket_directories=", "--fsync=off", "--jit=off", "--autovacuum=off"}));
    wait_until(
        [&] {
            const std::string log = server_->err_so_far();
            if (log.find("FATAL") != std::string::npos && log.find("listening on") == std::string::npos) {
                throw std::runtime_error("PostgreSQL did not start: " + log);
            }
            return log.find("ready to accept connections") != std::string::npos;
        },
        "PostgreSQL to start");
}

void Postgres::crash() {
    if (server_) {
        server_->signal(SIGQUIT);
        server_->wait();
        server_.reset();
    }
}

std::string Postgres::address(const std::string& user) const {
    return fmt::format(
        "host=127.0.0.1 hostaddr=127.0.0.1 port={} dbname=postgres user={} sslmode=disable connect_timeout=120", port(),
        user);
}

void wait_until(const std::function<bool()>& happened, const std::string& what) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(10);
    while (!happened()) {
        if (std::chrono::steady_clock::now() > deadline) {
            throw std::runtime_error("waited in vain for " + what);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
}

}  // namespace panelcheck::testing
