#include "tests/fuzz/parsers.h"

#include <random>

#include <catch2/catch.hpp>

#include "files/text.h"
#include "files/whole_file.h"

using namespace panelcheck;
using namespace panelcheck::testing;

TEST_CASE("each parser accepts its seeds, and takes or cleanly refuses damaged ones") {
    std::mt19937 dice(3);
    for (const Parser& parser : all_parsers()) {
        INFO(parser.name);
        int refused = 0;
        for (const std::string& seed : parser.seeds) {
            CHECK_NOTHROW(parser.read(seed));
            for (int trial = 0; trial < 100; ++trial) {
                std::string damaged = seed;
                damaged.replace(dice() % seed.size(), dice() % 4, dice() % 3, static_cast<char>(dice()));
                refused += accepts(parser, damaged) ? 0 : 1;
            }
        }
        CHECK(refused > 0);
    }
}

TEST_CASE("what the fuzzer has found stays mended") {
    int tried = 0;
    for (const auto& file : std::filesystem::directory_iterator(FOUND_FOLDER)) {
        for (const Parser& parser : all_parsers()) {
            if (file.path().filename().string().starts_with(parser.name + "-")) {
                INFO(file.path());
                CHECK_NOTHROW(accepts(parser, read_whole_file(file.path(), max_text_file_bytes)));
                ++tried;
            }
        }
    }
    CHECK(tried == std::distance(std::filesystem::directory_iterator(FOUND_FOLDER), {}));
}
