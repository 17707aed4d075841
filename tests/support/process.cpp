#include "tests/support/process.h"

#include <csignal>

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace panelcheck::testing {

nlohmann::json Finished::json() const {
    return nlohmann::json::parse(out);
}

Process::Process(const std::vector<std::string>& command, const std::string& input,
                 const std::vector<std::string>& environment) {
    std::vector<std::string> words{"env", "XDG_DATA_HOME=" + scratch_.path("data"),
                                   "XDG_CONFIG_HOME=" + scratch_.path("config")};
    words.insert(words.end(), environment.begin(), environment.end());
    words.insert(words.end(), command.begin(), command.end());
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words) {
        pointers.push_back(word.data());
    }
    pointers.push_back(nullptr);

    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, scratch_.write("in", input).c_str(), O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, scratch_.write("out", "").c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, scratch_.write("err", "").c_str(), O_WRONLY, 0);
    const int failure = posix_spawnp(&id_, "env", &streams, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&streams);
    if (failure != 0) {
        throw std::runtime_error("cannot start " + command.front());
    }
}

Process::~Process() {
    if (id_ != 0) {
        signal(SIGKILL);
        waitpid(id_, nullptr, 0);
    }
}

void Process::signal(int number) const {
    if (id_ != 0) {
        kill(id_, number);
    }
}

std::string Process::err_so_far() const {
    return scratch_.read("err");
}

Finished Process::wait() {
    int status = 0;
    waitpid(id_, &status, 0);
    id_ = 0;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), scratch_.read("out"), err_so_far()};
}

std::string program_path() {
    return (std::filesystem::read_symlink("/proc/self/exe").parent_path() / "panelcheck").string();
}

Finished run_panelcheck(std::vector<std::string> arguments, const std::string& input) {
    arguments.insert(arguments.begin(), program_path());
    return Process(arguments, input).wait();
}

}  // namespace panelcheck::testing
