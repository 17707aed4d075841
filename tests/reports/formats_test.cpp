#include "reports/formats/formats.h"

#include <fmt/core.h>

#include "reports/charts/charts.h"
#include "reports/charts/plot.h"
#include "reports/document/wording.h"
#include "reports/formats/svg.h"
#include "reports/write.h"
#include "tests/reports/reading_back.h"
#include "vocabulary/errors.h"

namespace panelcheck::reports {
namespace {

using Catch::Contains;
using testing::occurrences;

std::string csv_field(const SheetCell& cell) {
    const std::string csv = csv_of({{"h"}, {{cell}}});
    REQUIRE(csv.starts_with("\xef\xbb\xbfh\r\n"));
    REQUIRE(csv.ends_with("\r\n"));
    return csv.substr(6, csv.size() - 8);
}

std::string text_of(const Document& document) {
    const testing::Scratch scratch;
    write_document(document, scratch.path("a.pdf"));
    return testing::pdf_text(scratch.path("a.pdf"));
}

/// With `text` in every place where a document can hold text.
Document saturated(const std::string& text) {
    const Drawing drawing{half_width, 20, [=](Canvas& canvas) { canvas.text({0, 10}, text, {}); }};
    return {text,
            text,
            "2026-03-01T08:15:00.000Z",
            false,
            {Heading{text}, Subheading{text}, Paragraph{text}, Banner{Tone::good, text, text},
             Notice{Tone::bad, text, text}, Facts{{{text, {text}}}}, Table{{{text}}, {{{text}}}},
             Figures{{{text, drawing, text}}}, Signatures{{text}}}};
}

TEST_CASE("text that a spreadsheet would run or convert gets an apostrophe", "[formats]") {
    const std::string text = GENERATE("=1+2", "+1", "-x", "@SUM(A1)", " =1", "＝1", "007", "123456789012", "1E5", "3-4",
                                      "1/2", "1.10", "12:30", "MAR1", "3-Dec", "SEPT2", "TRUE", "'tis");
    CHECK(csv_field(text) == "'" + text);
}

TEST_CASE("other text and numbers go into a CSV as they are", "[formats]") {
    const std::string text = GENERATE("L1-0042", "批次-3", "O'Lot", "../x", "<img src=x>", "1234", "0", "E12",
                                      "2026-03-01T08:15:00.000Z", "");
    CHECK(csv_field(text) == text);
    CHECK(csv_field(-0.25) == "-0.25");
    CHECK(csv_field(0.1 + 0.2) == "0.3");
    CHECK(csv_field(std::optional<double>()).empty());
}

TEST_CASE("separators in a CSV's text start no new cell or formula", "[formats]") {
    CHECK(csv_field("a,\"b\"") == R"("a,""b""")");
    CHECK(csv_field("a;=1+2") == R"("a;'=1+2")");
    CHECK(csv_field("a\n=1+2") == "a =1+2");
    CHECK(csv_field("\t=1+2") == "' =1+2");
}

TEST_CASE("markup stays text everywhere in HTML", "[formats]") {
    const std::string html = html_of(saturated("\"><img src=x>&'"));
    CHECK(occurrences(html, "<img") == 0);
    CHECK(occurrences(html, "&quot;&gt;&lt;img src=x&gt;&amp;&#39;") == 20);
    CHECK(occurrences(html, "http://") + occurrences(html, "https://") + occurrences(html, "<script") == 0);
}

TEST_CASE("a PDF holds real text, in Chinese too", "[formats]") {
    const std::string text = GENERATE("批次-3", "<b>fi&", "µA/m²");
    CHECK(occurrences(text_of(saturated(text)), text) == 18);
}

TEST_CASE("bytes that are not text are marked and harm nothing", "[formats]") {
    const std::string raw("a\xff\0b\x1b\xe6\x89", 7);
    CHECK(printable(raw) == "a\ufffd\ufffdb\ufffd\ufffd\ufffd");
    CHECK_THAT(text_of(saturated(raw)), Contains("a\ufffd\ufffdb"));
    CHECK(shortened("批次批次", 5) == "批次…");
}

TEST_CASE("a long table has its headings and a number on every page, and loses no row", "[formats]") {
    Table table{{{"Serial"}, {"Grounds"}}};
    for (int i = 0; i < 200; ++i) {
        table.rows.push_back({{fmt::format("S{:03}", i)}, {"none"}});
    }
    for (int word = 0; word < 3000; ++word) {
        table.rows[100][1].text += " word";
    }
    const std::string text = text_of({"Kind", "Subject", "", true, {table}});
    const int pages = occurrences(text, "\f");
    CHECK(pages > 5);
    CHECK(occurrences(text, "Grounds") == pages);
    CHECK(occurrences(text, "VIRTUAL BENCH") == pages);
    CHECK(occurrences(text, "word") == 3000);
    for (int page = 1; page <= pages; ++page) {
        CHECK(occurrences(text, fmt::format("Page {} of {}", page, pages)) == 1);
    }
    for (const auto& row : table.rows) {
        CHECK(occurrences(text, row[0].text) == 1);
    }
}

TEST_CASE("the suffix picks the format", "[formats]") {
    CHECK(format_of("a.b/report.PDF") == Format::pdf);
    CHECK(format_of("report.htm") == Format::html);
    CHECK_THROWS_AS(format_of("report.xlsx"), InputError);
    CHECK_THROWS_AS(format_of("pdf"), InputError);
}

TEST_CASE("a name that a program makes for a report cannot choose a path", "[formats]") {
    CHECK(report_file_stem("lot", "L-1") == "lot-L-1");
    CHECK_THAT(report_file_stem("lot", "../x"), Catch::Matches("lot-\\.\\._x-[0-9a-f]{8}"));
    CHECK(report_file_stem("lot", "批次-3") != report_file_stem("lot", "批号-3"));
}

TEST_CASE("figures are worded so that they do not mislead", "[formats]") {
    CHECK(count_text(1'250'000) == "1,250,000");
    CHECK(count_text(999) == "999");
    CHECK(number_text(15.2) == "15.20");
    CHECK(number_text(0.00123456, 2) == "0.0012");
    CHECK(reading_text(30.0004, {}, 30) == "30.0004");
    CHECK(reading_text(30, {}, 30) == "30.00");
    CHECK(percent_text(0.975) == "97.5\u00a0%");
    CHECK(percent_text(0.99996) == "99.996\u00a0%");
    CHECK(percent_text(1) == "100\u00a0%");
    CHECK(time_text("2026-03-01T08:15:59.000Z") == "2026-03-01 08:15 UTC");
}

TEST_CASE("an axis covers its values with round numbers", "[charts]") {
    const Axis axis = round_axis(0.2712, 0.3391, "");
    CHECK(axis.ticks.front().label == "0.26");
    CHECK(axis.ticks.back().label == "0.34");
    CHECK(round_axis(0, 1, "", 3, 1).ticks.size() == 2);
}

TEST_CASE("charts of one value or of no spread stay finite", "[charts]") {
    const double value = GENERATE(0.0, 1e-7, -3.0, 2e6);
    const std::vector flat(9, value);
    for (const Drawing& drawing :
         {histogram_chart({value}, value, value + 1, "mA"), control_chart({value}, {"a"}, std::nullopt, "mA", ""),
          control_chart(flat, std::vector<std::string>(9), control_of(flat), "mA", ""),
          yield_chart({Yield{}}, {"a"}, ""), acceptance_chart({.n = 2, .ac = 3, .re = 4, .inspect = 2}, 1)}) {
        CHECK_THAT(svg_of(drawing, ""), !Contains("nan") && !Contains("inf"));
    }
}

TEST_CASE("a histogram draws a near limit and points to a far one", "[charts]") {
    const std::string svg = svg_of(histogram_chart({14, 15, 16}, 13, 300, "mA"), "");
    CHECK_THAT(svg, Contains(">min 13<") && Contains(">max 300 ›<"));
    CHECK(occurrences(svg, "stroke-dasharray") == 1);
}

}  // namespace
}  // namespace panelcheck::reports
