#include "files/text.h"

#include <catch2/catch.hpp>

#include "files/csv.h"
#include "files/serial_list.h"
#include "files/spreadsheet_guard.h"
#include "files/whole_file.h"
#include "tests/support/scratch.h"
#include "tests/support/spellings.h"
#include "vocabulary/errors.h"
#include "vocabulary/names.h"

using namespace panelcheck;
using namespace panelcheck::testing;
using namespace std::string_literals;
using Catch::Contains;

namespace {

using Serials = std::vector<std::string>;

Serials serials_in(const std::string& bytes) {
    return parse_serial_list(decode_text(bytes, "lot.csv"), "lot.csv");
}

}  // namespace

TEST_CASE("a serial table reads the same however it was saved") {
    for (const Spelling& spelling : csv_spellings("tray,serial,note\n1,007,\n1,Ä-01,café\n2,0010,x\n")) {
        INFO(spelling.name);
        CHECK(serials_in(spelling.bytes) == Serials{"007", "Ä-01", "0010"});
    }
}

TEST_CASE("one serial a line reads the same however it was saved") {
    for (const Spelling& spelling : text_spellings("007\nÄ-01\n0010\n")) {
        INFO(spelling.name);
        CHECK(serials_in(spelling.bytes) == Serials{"007", "Ä-01", "0010"});
    }
    CHECK(serials_in("Delivery of week 3\n\nSerial No.\n01\n02\n") == Serials{"01", "02"});
    CHECK(serials_in("```text\n01\n02\n```\n") == Serials{"01", "02"});
    CHECK(serials_in("\"01\";\n 02 ,,\n") == Serials{"01", "02"});
}

TEST_CASE("serials stay the text that was typed") {
    CHECK(serials_in("serial\n=1+2\n\"a,\"\"b\"\"\"\n批次-3\n=\"0012\"\n1E5\n") ==
          Serials{"=1+2", "a,\"b\"", "批次-3", "0012", "1E5"});
}

TEST_CASE("a serial column that was guarded for spreadsheets reads back as it was") {
    const Serials serials{"007", "=1+2", "1E5", "MAR1", "3-4", "'quoted", "'007", "a;=b", "O'Lot"};
    std::string table = "serial,verdict\n";
    for (const std::string& serial : serials) {
        table += guarded_for_spreadsheets(serial) + ",pass\n";
    }
    CHECK(table.starts_with("serial,verdict\n'007,pass\n'=1+2,pass\n"));
    CHECK(serials_in(table) == serials);
    CHECK(serials_in("serial,note\n'; DROP TABLE units,\n'A1,\n") == Serials{"'; DROP TABLE units", "'A1"});
}

TEST_CASE("a serial list that is unsound or ambiguous is refused with its line") {
    CHECK_THROWS_WITH(serials_in("A\nB\n\nA\n"), Contains("lot.csv:4") && Contains("duplicate of line 1"));
    CHECK_THROWS_WITH(serials_in("serial,tray\nA,1\n,2\n"), Contains("lot.csv:3") && Contains("no serial"));
    CHECK_THROWS_WITH(serials_in("id,tray\nA,1\n"), Contains("lot.csv:1") && Contains("headed 'serial'"));
    CHECK_THROWS_WITH(serials_in("Delivery 3\nA\nB\n"), Contains("title or a serial"));
    CHECK_THROWS_WITH(serials_in("serial\n1.23457E+11\n"), Contains("lot.csv:2") && Contains("rounded"));
    CHECK_THROWS_WITH(serials_in("serial\n\"A\nB\n"), Contains("lot.csv:2") && Contains("never closed"));
    CHECK_THROWS_WITH(serials_in("serial\n"), Contains("no serial"));
}

TEST_CASE("a code page that cannot be told matters only where a serial has its letters") {
    const std::string chinese = "\xC5\xFA\xB4\xCE";
    CHECK(serials_in(chinese + "\nserial,note\n01," + chinese + "\n") == Serials{"01"});
    CHECK_THROWS_WITH(serials_in("A\n" + chinese + "-3\n"), Contains("lot.csv:2") && Contains("code page"));
    CHECK_THROWS_WITH(serials_in("serial,note\nÄ-1,caf\xE9\n"), Contains("lot.csv:2") && Contains("code page"));
}

TEST_CASE("what is not text is refused") {
    CHECK_THROWS_WITH(decode_text("PK\x03\x04", "f"), Contains("workbook"));
    CHECK_THROWS_WITH(decode_text("a long first line\n\0"s, "f"), Contains("f:2") && Contains("zero byte"));
    CHECK_THROWS_WITH(decode_text("\xFF\xFE\x41", "f"), Contains("UTF-16LE"));
    CHECK_THROWS_WITH(decode_text("\xEF\xBB\xBF\n\xE4", "f"), Contains("f:2") && Contains("UTF-8"));
}

TEST_CASE("a row keeps its line through cells that span lines") {
    const CsvTable table = parse_csv("title\nKind,Length (mm)\n\"a\nb\",1\nc,2\n", name_list("kind"), "f").value();
    CHECK(table.columns == Serials{"kind", "length_mm"});
    REQUIRE(table.rows.size() == 2);
    CHECK(table.rows[0].cells[0] == "a\nb");
    CHECK(table.rows[1].line == 5);
}

TEST_CASE("decimals take a point or a comma, and nothing else is a number") {
    CHECK(parse_decimal(" 0,25 ") == 0.25);
    CHECK(parse_decimal("+.5") == 0.5);
    CHECK(parse_decimal("\u22121.5") == -1.5);
    CHECK(parse_decimal("2,5E-2") == 0.025);
    for (const char* text : {"", "nan", "inf", "1.2.3", "1,234.5", "0x10", "1e999", "-", "1 2", "+-1"}) {
        CHECK_FALSE(parse_decimal(text));
    }
}

TEST_CASE("a file is replaced whole, and leaves nothing beside it") {
    const Scratch scratch;
    write_whole_file(scratch.write("report", "old and longer"), "new");
    CHECK(read_whole_file(scratch.path("report"), 3) == "new");
    CHECK(std::distance(std::filesystem::directory_iterator(scratch.folder()), {}) == 1);
    CHECK_THROWS_WITH(read_whole_file(scratch.path("report"), 2), Contains("larger than"));
    CHECK_THROWS_AS(read_whole_file(scratch.folder(), 10), InputError);
    CHECK_THROWS_AS(write_whole_file(scratch.path("absent/report"), "x"), InputError);

    std::filesystem::permissions(scratch.path("report"), std::filesystem::perms::owner_read);
    CHECK_THROWS_WITH(write_whole_file(scratch.path("report"), "x"), Contains("read-only"));
    CHECK(scratch.read("report") == "new");
}
