#include "drivers/instruments/scpi.h"

#include <cmath>
#include <deque>

#include <catch2/catch.hpp>

#include "drivers/instruments/scpi_supply.h"
#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

struct Line {
    struct Port final : SerialPort {
        explicit Port(Line& owner) : line(owner) { line.sent += "<connect>"; }
        std::string name() const override { return "script"; }
        void write(std::string_view bytes, Duration /*timeout*/) override { line.sent += bytes; }
        void discard_input() override { line.pieces.clear(); }
        std::string read_some(Duration /*timeout*/) override {
            std::string piece;
            if (!line.pieces.empty()) {
                piece = line.pieces.front();
                line.pieces.pop_front();
            }
            return piece;
        }

        Line& line;
    };

    double number_from(std::deque<std::string> reply) {
        pieces = std::move(reply);
        scpi.ask("READ?");
        return scpi.number();
    }

    std::string sent;
    std::deque<std::string> pieces;
    VirtualClock clock{VirtualClock::Computing::left_out};
    Scpi scpi{"'dmm'", [this] { return std::make_unique<Port>(*this); }, clock};
};

TEST_CASE_METHOD(Line, "an SCPI number may come in pieces, and an overload is no reading", "[scpi]") {
    CHECK(number_from({"+1.5", "0E-0", "3\r", "\n"}) == 1.5e-3);
    CHECK(number_from({" -2\n"}) == -2);
    CHECK(std::isinf(number_from({"-9.90000000E+37\n"})));
}

TEST_CASE_METHOD(Line, "after a reply that is late or makes no sense, the connection is made anew", "[scpi]") {
    const std::string reply =
        GENERATE(as<std::string>(), "", "1.5", "\n", "nan\n", "1,5\n", "1.5 A\n", "1\n2\n", std::string(5000, '1'));
    CHECK_THROWS_AS(number_from({reply}), StationError);
    CHECK(number_from({"4\n"}) == 4);
    CHECK(sent == "<connect>*CLS\nREAD?\n<connect>*CLS\nREAD?\n");
}

TEST_CASE_METHOD(Line, "an answer that was never collected is not taken for the next", "[scpi]") {
    scpi.ask("READ?");
    number_from({"4\n"});
    CHECK(sent == "<connect>*CLS\nREAD?\n<connect>*CLS\nREAD?\n");
}

TEST_CASE_METHOD(Line, "a supply gets its current limit first, and what it refuses or alters is an error", "[scpi]") {
    SupplyChannel channel(scpi, SupplyModel::e36300, 2);
    const std::string fine = "+0,\"No error\"\n";
    pieces = {fine, fine, "+5.0E-02\n", "+1.2E+01\n"};
    channel.configure(12.0_V, 50.0_mA);
    channel.verify(12.0_V, 50.0_mA);
    CHECK(sent == "<connect>*CLS\nCURR 0.050,(@2)\nSYST:ERR?\nVOLT 12.000,(@2)\nSYST:ERR?\nCURR? (@2)\nVOLT? (@2)\n");

    pieces = {fine, "-222,\"Data out of range\"\n"};
    CHECK_THROWS_WITH(channel.configure(12.0_V, 50.0_mA), Catch::Contains("refused 'VOLT 12.000,(@2)': -222"));
    pieces = {"+5.0E-02\n", "+3.0E+00\n"};
    CHECK_THROWS_AS(channel.verify(12.0_V, 50.0_mA), StationError);
}

TEST_CASE_METHOD(Line, "an E36300 tells constant current by the low two bits of its channel's summary", "[scpi]") {
    const auto [reply, limiting] = GENERATE(table<std::string, bool>(
        {{"+0\n", false}, {"+1\n", true}, {"+2\n", false}, {"+3\n", false}, {"+257\n", true}}));
    pieces = {reply};
    CHECK(SupplyChannel(scpi, SupplyModel::e36300, 3).is_limiting() == limiting);
    CHECK(sent == "<connect>*CLS\nSTAT:QUES:INST:ISUM3:COND?\n");
}

TEST_CASE_METHOD(Line, "a supply's read-back is given time to follow the load before it is judged", "[scpi]") {
    SupplyChannel channel(scpi, SupplyModel::e36300, 2);
    pieces = {"+2.5E-02\n", "+1.2E+01\n"};
    channel.start(30.0_mA);
    CHECK(channel.finish().current.value == 0.025);
    CHECK(in_milliseconds(clock.floor().of(Cost::conversion)) == 500);
}

}  // namespace
}  // namespace panelcheck::drivers
