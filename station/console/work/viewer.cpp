#include "station/console/work/viewer.h"

#include <array>
#include <thread>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace panelcheck::console {

bool open_in_viewer(const std::filesystem::path& file) {
    std::string program = "xdg-open";
    std::string path = std::filesystem::absolute(file).string();
    const std::array<char*, 3> words{program.data(), path.data(), nullptr};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    // A browser outlives the console, and must not go on holding its bench or its output.
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, program.c_str(), &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure == 0) {
        std::thread([child] { waitpid(child, nullptr, 0); }).detach();
    }
    return failure == 0;
}

}  // namespace panelcheck::console
