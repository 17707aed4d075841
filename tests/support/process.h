#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>
#include <sys/types.h>

#include "tests/support/scratch.h"

namespace panelcheck::testing {

/// Of a command line.
using Words = std::vector<std::string>;

struct Finished {
    int exit_code = -1;  // 128 plus the signal when one ended it
    std::string out;
    std::string err;

    nlohmann::json json() const;
};

/// A child process, started without a shell. It is killed if it outlives the object.
class Process {
public:
    /// `environment` holds NAME=value settings on top of our own; the XDG folders point into a scratch folder.
    explicit Process(const std::vector<std::string>& command, const std::string& input = "",
                     const std::vector<std::string>& environment = {});
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    void signal(int number) const;
    std::string err_so_far() const;
    Finished wait();

private:
    Scratch scratch_;
    pid_t id_ = 0;
};

/// The panelcheck that was built beside the running tests.
std::string program_path();

Finished run_panelcheck(std::vector<std::string> arguments, const std::string& input = "");

}  // namespace panelcheck::testing
