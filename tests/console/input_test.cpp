#include <catch2/catch.hpp>

#include "station/console/state/prompts.h"
#include "station/console/state/scan_reader.h"
#include "station/console/state/session.h"
#include "station/console/state/wording.h"

namespace panelcheck::console {
namespace {

using namespace std::chrono_literals;

const Instant start = Instant() + 1h;

Input typed(const std::string& text, Instant at = start) {
    return {Key::text, text, at};
}

TEST_CASE("A line is edited by whole characters") {
    TextLine line("A屏µ");
    line.edit({Key::left});
    line.edit({Key::backspace});
    CHECK(line.text() == "Aµ");
    line.edit(typed("幕"));
    line.edit({Key::erase});
    CHECK(line.text() == "A幕");
    line.edit({Key::erase});
    line.edit({Key::home});
    line.edit({Key::backspace});
    CHECK(line.text() == "A幕");
    CHECK(line.cursor() == 0);
}

TEST_CASE("Blanks in a scan are never the space bar") {
    ScanReader reader;
    Instant at = start;
    for (const char* character : {" ", " ", "A", " ", "1", " "}) {
        at += 10ms;
        reader.feed(typed(character, at));
        CHECK_FALSE(reader.space_pressed(at + 9ms));
    }
    CHECK(reader.feed({GENERATE(Key::enter, Key::tab), "", at}) == "A 1");
    CHECK_FALSE(reader.space_pressed(at + 1s));
    CHECK_FALSE(reader.feed({Key::enter, "", at}));
}

TEST_CASE("A blank that stands alone is the space bar, once") {
    ScanReader reader;
    reader.feed(typed("x"));
    reader.forget_stray_keys(start + 2s);
    reader.feed(typed(" ", start + 2s));
    CHECK(reader.space_pressed(start + 3s));
    CHECK_FALSE(reader.space_pressed(start + 4s));
}

TEST_CASE("A form passes over hidden fields, and a scan cannot submit a guarded one") {
    int submitted = 0;
    Form form{.fields = {{"Reason"},
                         {.label = "Hidden", .shown = false},
                         {"Kind", "", {"Dead pixel", "Dim line", "Dim pixel"}}},
              .submit_key = Key::f9,
              .submit = [&submitted] { ++submitted; }};
    form.handle({Key::enter});
    CHECK(form.focus == 2);
    for (const char* character : {"d", "i", "m", " ", "p"}) {
        form.handle(typed(character));
    }
    CHECK(form.fields[2].value() == "Dim pixel");
    form.handle({Key::enter});
    CHECK(submitted == 0);
    form.handle({Key::f9});
    CHECK(submitted == 1);
}

TEST_CASE("A chip's depth must be one that the glass can have") {
    const auto [text, expected] = GENERATE(table<std::string, double>(
        {{"0.3", 0.3}, {" 0,25", 0.25}, {"1", 1}, {"0001", 0}, {"1.2", 0}, {"0", 0}, {"-0.1", 0}, {"A17", 0}}));
    double recorded = 0;
    Prompt prompt =
        DepthPrompt{{}, 1.1_mm, [&recorded](std::optional<Millimetres> depth) { recorded = depth.value().value; }};
    handle_prompt_input(prompt, typed(text));
    run_action(actions_of(prompt), Key::enter);
    CHECK(recorded == expected);
    CHECK(std::holds_alternative<DepthPrompt>(prompt) == (expected == 0));
}

TEST_CASE("The reason names a major defect before a minor one") {
    const Judgement judgement{.verdict = Verdict::fail,
                              .violations = {{{"3.1", DefectClass::minor}, "surface_spot", "a spot"},
                                             {{"1.1", DefectClass::major}, "ICC", "ICC is 40 mA"}}};
    CHECK(reason_text(judgement) == "ICC is 40 mA. Clause 1.1, major. And 1 more.");
}

TEST_CASE("A pass says what was not checked") {
    CHECK_THAT(reason_text({.verdict = Verdict::pass, .not_checked = {"touch: not wired"}}),
               Catch::Contains("Not checked: touch"));
}

}  // namespace
}  // namespace panelcheck::console
