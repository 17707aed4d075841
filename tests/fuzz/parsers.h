#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace panelcheck::testing {

/// One of our parsers, with sound inputs for a fuzzer to start from.
struct Parser {
    std::string name;
    void (*read)(std::string_view bytes);
    std::vector<std::string> seeds;
};

const std::vector<Parser>& all_parsers();

/// False when the parser refuses the bytes in its proper way. Any other exception is a fault, and is let through.
bool accepts(const Parser& parser, std::string_view bytes);

}  // namespace panelcheck::testing
