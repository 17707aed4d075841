// Each limit of the datasheets is tried at its boundary and just past it.
#include <catch2/catch.hpp>

#include "files/text.h"
#include "recipes/criteria/findings_file.h"
#include "recipes/criteria/judge.h"
#include "recipes/load.h"
#include "tests/support/spellings.h"

using namespace panelcheck;
using namespace panelcheck::testing;
using Catch::Contains;

namespace {

constexpr const char* spots = "kind,diameter_mm,x_mm,y_mm";
constexpr const char* lines = "kind,length_mm,width_mm,x_mm,y_mm,zone";
constexpr const char* ratios = "kind,ratio,diameter_mm";
constexpr const char* chips = "kind,x_mm,y_mm,length_mm,width_mm,depth_mm";

struct Case {
    const char* header;
    const char* rows;     // parted by a slash
    const char* outcome;  // "pass", "review", or the class and clause of each violation
};

Judgement judged(const Recipe& recipe, const std::string& header, std::string rows) {
    std::replace(rows.begin(), rows.end(), '/', '\n');
    return judge_findings(parse_findings(header + "\n" + rows, "f.csv", recipe), recipe);
}

void check_cases(const std::string& name, const std::vector<Case>& cases) {
    const Recipe recipe = load_recipe(name);
    for (const Case& one : cases) {
        const Judgement judgement = judged(recipe, one.header, one.rows);
        std::string outcome = judgement.verdict == Verdict::fail ? "" : std::string(name_of(judgement.verdict));
        for (const Violation& violation : judgement.violations) {
            outcome.append(outcome.empty() ? "" : ", ").append(name_of(violation.clause.defect_class));
            outcome.append(" ").append(violation.clause.number);
        }
        INFO(name << ": " << one.rows);
        CHECK(outcome == one.outcome);
    }
}

}  // namespace

TEST_CASE("Raystar and Winstar: pixels, spots, lines and bubbles") {
    check_cases(
        GENERATE("rex012864a", "weo012864q"),
        {{"kind", "", "pass"},
         {"kind", "no_display/missing_line/dead_pixel/stuck_pixel", "major 1.4, major 1.1, major 1.2, major 1.3"},
         {"kind", "wrong_display/line_short/crack", "major 1.3, major 1.3, minor 7"},
         {ratios, "dim_pixel,0.7/bright_line,1.4285/mura,0.7,5/pixel_size,0.5", "pass"},
         {ratios, "dim_line,0.6999/bright_pixel,1.4286/mura,0.69,1", "major 1.1, major 1.1, major 1.1"},
         {spots, "display_spot,0.25,1,1/display_spot,0.25,9,1/display_spot,0.25,17,1/display_spot,0.1,25,1", "pass"},
         {spots, "display_spot,0.11,1,1/display_spot,0.11,9,1/display_spot,0.11,17,1/display_spot,0.1001,25,1",
          "minor 2.1"},
         {spots, "display_spot,0.2501,1,1", "minor 2.1"},
         {spots, "display_spot,0.2,1,1/display_spot,0.2,4,1/display_spot,0.2,7,1", "minor 2.2"},
         {spots, "display_spot,0.2,1,1/display_spot,0.2,4,1/display_spot,0.2,7.001,1", "pass"},
         {spots, "display_spot,0.2,1,1/display_spot,0.1,2,1/surface_spot,0.2,2,2/display_spot,0.2,3,1", "pass"},
         {lines, "display_line,1,0.03,1,1/display_line,1,0.03,2,1/display_line,0.2,0.06,3,1", "minor 2.2"},
         {spots, "display_spot,0.2/display_spot,0.2/display_spot,0.2", "review"},
         {spots, "surface_spot,0.2,1,1/surface_spot,0.2,2,1/surface_spot,0.25,3,1", "pass"},
         {spots, "surface_spot,0.2,1,1/surface_spot,0.2,2,1/surface_spot,0.11,3,1", "minor 3.1"},
         {spots, "surface_spot,0.2001,1,1/surface_spot,0.25,2,1", "minor 3.1"},
         {spots, "surface_spot,0.4,5,-1.2", "minor 3.1"},
         {spots, "surface_spot,0.4,5,-1.201", "pass"},
         {spots, "bubble,0.5,1,1/bubble,1.0,3,1/bubble,1.0,5,1/bubble,0.2,7,1", "pass"},
         {spots, "bubble,0.5,1,1/bubble,0.5,3,1/dent,0.6,5,1/bubble,0.6,7,1", "minor 4.1"},
         {spots, "bubble,0.51,1,1/bubble,0.6,3,1/bubble,0.6,5,1", "minor 4.1"},
         {spots, "bubble,1.001,1,1", "minor 4.1"},
         {lines, "scratch,3,0.03,5,5/scratch,2.5,0.05,9,5/scratch,20,0.02,15,5", "pass"},
         {lines, "scratch,1,0.03,5,5/scratch,1,0.05,9,5/scratch,1,0.0201,15,5", "minor 3.2"},
         {lines, "scratch,1,0.03,5,5/scratch,1,0.05,9,5/display_line,1,0.05,15,5/display_line,1,0.05,25,5", "pass"},
         {lines, "scratch,3.001,0.03,5,5/scratch,2.501,0.0301,9,5", "minor 3.2, minor 3.2"},
         {lines, "scratch,0.44,0.06,5,5", "pass"},
         {lines, "scratch,0.441,0.06,5,5", "minor 3.1"},
         {lines, "display_line,0.45,0.06,5,5/display_line,3,0.04,15,5", "minor 2.1, minor 8.2"},
         {lines, "scratch,4,0.04,5,-1.5", "pass"},
         {lines, "scratch,4,0.04,5,-1.5,B", "minor 3.2"}});
}

TEST_CASE("Raystar: chips") {
    // The glass runs from (-3.9965, -3) to (39.0435, 25.22); the viewing area begins 2 mm from its top edge.
    check_cases("rex012864a",
                {{chips, "edge_chip,10,-3,5.38,0.3333", "pass"},
                 {chips, "edge_chip,10,-3,5.381,0.3", "minor 6.1"},
                 {chips, "edge_chip,10,-3,3,0.3/edge_chip,20,-3,2.39,0.3", "minor 6.1"},
                 {chips, "edge_chip,10,-3,3,0.3/corner_chip,-4,-3,2.39,0.3", "minor 6.1"},
                 {chips, "edge_chip,10,-3,5,0.3/edge_chip,-4,10,3.5275,0.3/edge_chip,39.04,10,3.5,0.3", "pass"},
                 {chips, "edge_chip,-4,10,3.53,0.3", "minor 6.1"},
                 {chips, "edge_chip,10,-3,1,0.3,1.4", "pass"},
                 {chips, "edge_chip,10,-3,1,0.3,1.41", "minor 6.1.1"},
                 {chips, "edge_chip,10,-3,1,0.334", "review"},
                 {chips, "edge_chip,10,-3,1,2.0,0.35", "pass"},
                 {chips, "edge_chip,10,-3,1,0.334,0.351", "minor 6.1.1"},
                 {chips, "edge_chip,10,-3,1,2.001", "minor 6.1.1"},
                 {chips, "corner_chip,39.04,-3,1,1", "review"},
                 {chips, "corner_chip,39.04,-3,3.1,2.1,0.1", "minor 6.1.2"},
                 {chips, "edge_chip,10,25.22,1,0.5,0.7", "pass"},
                 {chips, "edge_chip,10,25.22,1,0.501", "minor 6.2.1"},
                 {chips, "edge_chip,10,25.22,1,0.4,0.71", "minor 6.2.1"},
                 {chips, "edge_chip,-2.5,25.22,1,1.5,0.7/corner_chip,39.04,25.22,3,1.5", "pass"},
                 {chips, "corner_chip,39.04,25.22,1,1.501", "minor 6.2.2"},
                 {chips, "corner_chip,39.04,25.22,3.01,1", "minor 6.2.1"}});
}

TEST_CASE("US Micro Products and Hantronix: what they share") {
    check_cases(
        GENERATE("usmp-p005", "hdr25664"),
        {{"kind", "dead_pixel/stuck_pixel/crack", "major 3.1, major I-2, minor III-5"},
         {ratios, "dim_line,0.9001/bright_line,1.0999/dim_pixel,0.7/mura,0.7,3/pixel_size,0.75/pixel_size,1.25",
          "pass"},
         {ratios, "dim_line,0.9/bright_line,1.1", "major 3.1, major 3.1"},
         {ratios, "mura,0.69,3/pixel_size,1.251", "minor III-5, minor III-2"},
         {spots, "display_spot,0.15,1,1/surface_spot,0.2,2,1/surface_spot,0.1,3,1", "pass"},
         {spots, "display_spot,0.15,1,1/surface_spot,0.1001,2,1", "minor III-5"},
         {spots, "surface_spot,0.2001,2,1", "minor III-5"},
         {spots, "surface_spot,0.4,2,-0.2", "minor III-5"},
         {spots, "surface_spot,0.4,2,-0.201", "pass"},
         {spots, "bubble,0.5,1,1/scratch,0.5,2,1/bubble,0.2,3,1", "pass"},
         {spots, "bubble,0.5,1,1/scratch,0.3,2,1/bubble,0.21,3,1", "minor II-3"},
         {lines, "scratch,1,0.05,2,2/scratch,9,0.03,5,3", "pass"},
         {lines, "scratch,1,0.05,2,2/scratch,0.2,0.031,5,3", "minor I-1"},
         {lines, "scratch,1.001,0.04,2,2/scratch,0.1,0.0501,5,3", "minor I-1, minor I-1"},
         {lines, "display_line,1,0.05,2,2/display_line,1,0.05,3,2/display_line,1,0.05,4,2", "pass"},
         {lines, "display_line,1,0.04,2,2/display_line,1,0.04,3,2/display_line,1,0.04,4,2/display_line,1,0.04,5,2",
          "minor III-5"}});
}

TEST_CASE("US Micro Products and Hantronix: where their geometry parts them") {
    check_cases("usmp-p005",
                {{ratios, "dim_pixel,0.5", "pass"},
                 {ratios, "dim_pixel,0.5/bright_pixel,1.5", "minor III-5"},
                 {chips, "edge_chip,5,-1.66,3,0.5,0.49/corner_chip,-1.66,9.94,1,1", "pass"},
                 {chips, "edge_chip,5,-1.66,3.01,0.5/edge_chip,-1.66,3,1,0.51/corner_chip,-1.66,-1.66,1.01,1",
                  "minor I-3, minor I-3, minor I-3"},
                 {chips, "edge_chip,5,-1.66,1,0.2,0.5", "minor I-3"},
                 {chips, "edge_chip,5,9.94,0.2,0.05", "minor I-3"},
                 {chips, "edge_chip,0.84,9.94,1,0.5", "pass"},
                 {chips, "edge_chip,0.85,9.94,1,0.5", "minor I-3"}});
    check_cases("hdr25664", {{ratios, "dim_pixel,0.69", "minor III-5"},
                             {chips, "edge_chip,5,-2.6,3,1,0.7/corner_chip,-4.16,-2.6,1.5,2,0.7", "pass"},
                             {chips, "corner_chip,-4.16,-2.6,2,1.5/edge_chip,5,-2.6,1,1.01", "minor I-3, minor I-3"}});
}

TEST_CASE("Futaba") {
    check_cases("elw1301bap",
                {{ratios, "dim_line,0.9501/bright_line,1.0499", "pass"},
                 {ratios, "dim_line,0.95/bright_line,1.05/dim_pixel,0.69", "major I-2, major I-2, minor I-1"},
                 {spots, "bubble,0.14,1,1/surface_spot,0.1,2,1", "pass"},
                 {spots, "bubble,0.12,1,1/display_spot,0.12,2,1", "minor I-1"},
                 {spots, "surface_spot,0.1401,1,-0.5", "minor I-1"},
                 {spots, "surface_spot,0.2,1,-0.601", "pass"},
                 {lines, "scratch,2,0.1,5,2/scratch,2,0.1,9,2/display_line,2,0.1,13,2/scratch,9,0.05,20,2", "pass"},
                 {lines, "scratch,1,0.06,5,2/scratch,1,0.06,9,2/scratch,1,0.06,13,2", "minor II-1"},
                 {lines, "scratch,2.01,0.06,5,2/display_line,0.3,0.101,9,2", "minor II-1, minor I-1"},
                 {chips, "edge_chip,5,-1.8,3,1,0.5/corner_chip,-2.45,-1.8,1.5,2", "pass"},
                 {chips, "edge_chip,5,-1.8,3,1,0.51/edge_chip,15,12.2,1,0.1", "minor II-3, minor II-3"}});
}

TEST_CASE("a judgement names value, limit and findings, and marks what no clause counts") {
    const Recipe recipe = load_recipe("rex012864a");
    const Judgement judgement = judged(recipe, spots, "surface_spot,0.05,1,1/surface_spot,0.3,2,-0.5/bubble,2,5,-2.5");
    REQUIRE(judgement.violations.size() == 1);
    CHECK(judgement.violations[0].measured == 0.3);
    CHECK(judgement.violations[0].limit == 0.25);
    CHECK(judgement.violations[0].findings == std::vector<std::size_t>{1});
    CHECK(judgement.findings[0].ignored);
    CHECK(judgement.findings[1].zone == Zone::b);
    CHECK_FALSE(judgement.findings[1].ignored);
    CHECK(judgement.findings[2].zone == Zone::c);
    CHECK(judgement.findings[2].ignored);
    CHECK_THAT(judged(recipe, chips, "edge_chip,10,-3,1,0.2").not_checked.at(0), Contains("depth"));
}

TEST_CASE("findings read the same however they were saved") {
    const Recipe recipe = load_recipe("rex012864a");
    const std::vector<Finding> wanted{
        {.kind = FindingKind::surface_spot, .position = Point{1.25_mm, -0.5_mm}, .diameter = Size{0.125_mm}},
        {.kind = FindingKind::dead_pixel, .col = 7}};
    for (const Spelling& spelling :
         csv_spellings("kind,x_mm,y_mm,diameter_mm,col,note\n"
                       "Surface Spot,1.250,-0.5,0.125,,5 µm Stäubchen\nDEAD_PIXEL,,,,007,\n")) {
        INFO(spelling.name);
        CHECK(parse_findings(decode_text(spelling.bytes, "f.csv"), "f.csv", recipe) == wanted);
    }
}

TEST_CASE("a dash or n/a is an empty cell") {
    const Recipe recipe = load_recipe("rex012864a");
    CHECK(parse_findings("kind,col,diameter_mm,depth_mm\nbubble,-,0.3,N/A\n", "f.csv", recipe) ==
          std::vector<Finding>{{.kind = FindingKind::bubble, .diameter = Size{0.3_mm}}});
}

TEST_CASE("a finding that cannot be judged is refused with its line, never read as zero") {
    const Recipe recipe = load_recipe("rex012864a");
    for (const Case& one :
         std::vector<Case>{{spots, "surface_spot,,1,1", "f.csv:2: a surface_spot needs diameter_mm"},
                           {spots, "bubble,0.3,1,1/bubble,-0.3,1,1", "f.csv:3: diameter_mm is -0.3"},
                           {spots, "bubble,big,1,1", "f.csv:2: diameter_mm is 'big'"},
                           {spots, "bubble,nan,1,1", "not a number"},
                           {spots, "bubble,0,3,1,1", "more cells than the header"},
                           {spots, "buble,0.3,1,1", "did you mean 'bubble'?"},
                           {spots, "bubble,0.3,1,", "both x_mm and y_mm"},
                           {spots, "bubble,0.3,1200,300", "far off the glass"},
                           {lines, "scratch,2,,1,1", "needs width_mm"},
                           {lines, "scratch,2,0.1,1,1,D", "zone is 'D'"},
                           {ratios, "dim_pixel", "needs ratio"},
                           {ratios, "dim_line,65", "write 65 % or 0.65"},
                           {spots, "bubble,-,1,1", "f.csv:2: a bubble needs diameter_mm"},
                           {chips, "edge_chip,10,8,1,0.2", "inside the active area"},
                           {"kind,serial", "crack,A1/crack,/crack,A2", "f.csv:4: 'A2' is another module"},
                           {chips, "edge_chip,,,1,1", "a chip needs x_mm"},
                           {"kind,col", "dead_pixel,128", "from 0 to 127"},
                           {"kind,diameter_um", "bubble,300", "must be headed 'diameter_mm'"},
                           {"type,size", "bubble,1", "no header with a column 'kind'"}}) {
        CHECK_THROWS_WITH(judged(recipe, one.header, one.rows), Contains(one.outcome));
    }
}
