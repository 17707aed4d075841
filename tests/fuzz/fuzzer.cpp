// libFuzzer's way in. PANELCHECK_PARSER names the parser; without it, the names are printed.
#include <cstdint>
#include <cstdlib>

#include <fmt/core.h>

#include "files/whole_file.h"
#include "tests/fuzz/parsers.h"

using namespace panelcheck;
using namespace panelcheck::testing;

namespace {
const Parser* chosen = nullptr;
}

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
    const char* name = std::getenv("PANELCHECK_PARSER");
    for (const Parser& parser : all_parsers()) {
        if (name == nullptr) {
            fmt::print("{}\n", parser.name);
        } else if (parser.name == name) {
            chosen = &parser;
        }
    }
    if (chosen == nullptr) {
        std::exit(name == nullptr ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    if (*argc > 1 && std::filesystem::is_directory((*argv)[1])) {
        for (std::size_t i = 0; i < chosen->seeds.size(); ++i) {
            write_whole_file(fmt::format("{}/seed-{}", (*argv)[1], i), chosen->seeds[i]);
        }
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    accepts(*chosen, {reinterpret_cast<const char*>(bytes), size});
    return 0;
}
