// Files as editors and spreadsheets save them give the same result as the clean file, or a message with the cause.
#include <catch2/catch.hpp>
#include <map>

#include "support/encoding.h"
#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;
using std::string_literals::operator""s;

std::string with_each(std::string text, const std::string& part, const std::string& other) {
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + other.size()))
    text.replace(at, part.size(), other);
  return text;
}

// For ASCII and "é".
std::string in_windows_1252(const std::string& text) { return with_each(text, "é", "\xE9"); }

std::string in_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char letter : in_windows_1252(text)) bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
  return bytes;
}

std::map<std::string, std::string> ways_to_save(const std::string& text) {
  const std::string crlf = with_each(text, "\n", "\r\n");
  return {{"UTF-8 with a mark", "\xEF\xBB\xBF" + text},
          {"two marks", "\xEF\xBB\xBF\xEF\xBB\xBF" + text},
          {"UTF-16", "\xFF\xFE" + in_utf16(crlf, false)},
          {"big-endian UTF-16", "\xFE\xFF" + in_utf16(text, true)},
          {"UTF-16 with no mark", in_utf16(text, false)},
          {"big-endian UTF-16 with no mark", in_utf16(text, true)},
          {"Windows-1252 where it is not used", with_each(text, "unused é", "unused \xE9")},
          {"CRLF", crlf},
          {"CR", with_each(text, "\n", "\r")},
          {"CR, and then an LF", with_each(text, "\n", "\r") + "\n"},
          {"Control-Z", crlf + "\x1A"},
          {"tabs", with_each(text, "  ", "\t")},
          {"spaces at the ends of lines", with_each(text, "\n", " \t\n")},
          {"no last newline", text.substr(0, text.size() - 1)}};
}

const std::map<std::string, std::string> other_formats{
    {"PK\3\4\24\0"s, "it is a workbook, a document or a zip file"},
    {"\x1F\x8B\10", "it is compressed"},
    {"{\\rtf1", "it is rich text"},
    {"\xFF\xFE\0\0a\0\0\0"s, "it is in UTF-32"},
    {"\xFF\xFE"s + "a\0\n"s, "it begins as UTF-16, but ends in half a character"},
    {"abc\0"s, "it has a null byte, so it is not text"}};

// One model serves every test here, since building it takes longer than all their runs.
const Model& reader_model() {
  static const Model model = Model::from_text(R"(
    #include <sim/tables.sim>
    param double rate = 1;
    param string title = "", table = "", column = "", mark = "";
    entity server {} {}
    entity driver {} {
      new server{};
      new server{};
      if (table.empty()) printf("%g %s", rate, title);
      if (table.empty()) return;
      csv_table t = read_table(table);
      if (!mark.empty()) t.decimal_mark = mark[0];
      for (long row = 0; row < t.rows(); row++) {
        if (column.empty()) printf("%s:%.10g:%d ", t.text(row, "name"), t.number(row, "size"), t.integer(row, "count"));
        else printf("%.10g ", t.number(row, column));
      }
    })");
  return model;
}

Outcome run_with_file(const std::string& bytes, const Words& options) {
  reader_model().folder().write("in", bytes);
  return reader_model().run(options);
}

void check_stops(const Outcome& outcome, int status, const std::string& cause) {
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.err, Contains(cause));
}

TEST_CASE("saved files: UTF-8 and UTF-16 are decoded strictly") {
  for (const char* valid : {"", "a\x7F", "é€😀", "\xF4\x8F\xBF\xBF"}) CHECK(sim::is_utf8(valid));
  for (const char* invalid :
       {"\xE9", "\xE9t\xE9", "\x80", "\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF0\x9F\x98", "\xF4\x90\x80\x80"})
    CHECK(!sim::is_utf8(invalid));
  std::string problem;
  CHECK(sim::decode_text("\xFE\xFF\xD8\x3D\xDE\x00\x20\xAC"s, problem) == "😀€");
  // Half a pair must not swallow the end of the line.
  CHECK(sim::decode_text("\xFE\xFF\xD8\x3D\x00\n"s, problem) == "\xED\xA0\xBD\n");
}

TEST_CASE("saved files: a model") {
  const Folder folder;
  const auto emit = [&](const std::string& model, const std::string& part) {
    folder.write("model.sim", model);
    folder.write("part.sim", part);
    return folder.simc({"emit", "model.sim"});
  };
  const std::string part = "// unused é\n#define GREETING(who) \\\n  \"café \" #who\n";
  const std::string model = "#include \"part.sim\"\nentity driver {} {\n  // unused é\n  printf(GREETING(you));\n}\n";
  const std::string clean = emit(model, part).out;
  REQUIRE_THAT(clean, Contains("\"caf\\303\\251 you\""));
  for (const auto& [way, bytes] : ways_to_save(model)) {
    INFO(way);
    const Outcome outcome = emit(bytes, ways_to_save(part).at(way));
    CHECK(outcome.out == clean);
    CHECK(outcome.err.empty());
  }

  check_stops(emit(model, in_windows_1252(part)), 1,
              "model.sim:4:10: error: this text is not in UTF-8; it may be in Windows-1252");
  check_stops(emit("#include \"caf\xE9.sim\"\n", ""), 1, "model.sim:1:10: error: this text is not in UTF-8");
  check_stops(emit("#include \"parts\\a.sim\"\n", ""), 1, "write '/' between folders");
  for (const auto& [bytes, cause] : other_formats) check_stops(emit(bytes, ""), 1, "cannot read 'model.sim': " + cause);
}

TEST_CASE("saved files: parameters, placements and tables") {
  SECTION("a parameter file") {
    const Words options{"--params", "in"};
    const std::string clean = "# unused é\nrate  =  0.25\ntitle = \"café\"  # unused é\n";
    for (const auto& [way, bytes] : ways_to_save(clean)) {
      INFO(way);
      CHECK(run_with_file(bytes, options).out == "0.25 café");
    }
    CHECK(run_with_file("title = \"\"\"a\\\n  éб\"\"\"", options).out == "1 aéб");
    for (const auto& [bytes, cause] : std::map<std::string, std::string>{
             {in_windows_1252(clean), "in:3: this text is not in UTF-8; it may be in Windows-1252"},
             {"\ndur\xE9\x65 = 1", "in:2: this text is not in UTF-8"},
             {"rate = 0,25", "write a number with a decimal point"},
             {"rate\u00A0= 1", "the line has a no-break space"},
             {"rate: 1", "a line is NAME = VALUE"},
             {"rate =\n", "the value is missing"},
             {"title = night", "text stands in quotes"},
             {"title = “night”", "write straight quotes"},
             {"title = \"C:\\data\"", "put a path with backslashes in single quotes"},
             {"Rate = 1", "did you mean 'rate'?"},
             {"[\n", "in:1: this is not TOML"},
             {"rate = 1é", "in:1: this is not TOML"},
             {std::string((1 << 20) + 1, ' '), "it is larger than 1 MiB"}})
      check_stops(run_with_file(bytes, options), 2, cause);
    for (const auto& [bytes, cause] : other_formats) check_stops(run_with_file(bytes, options), 2, cause);
  }

  SECTION("a placement file") {
    const Words options{"--protocol", "conservative", "--threads", "3", "--placement", "in"};
    const std::string clean = "simc  placement  1\n# unused é\n1  server  2  7\n2  server  2  7\n";
    std::map<std::string, std::string> ways = ways_to_save(clean);
    for (const char* gap : {",", ";", "\u00A0"}) ways[gap] = with_each(clean, "  ", gap);
    for (const auto& [way, bytes] : ways) {
      INFO(way);
      reader_model().folder().write("in", bytes);
      Stats stats;
      reader_model().run(options, stats);
      CHECK(stats["workers/2/events"] == 2);
    }
    check_stops(run_with_file("", options), 2, "in: the file is empty");
    for (const auto& [bytes, cause] : other_formats) check_stops(run_with_file(bytes, options), 2, cause);
  }

  const auto read = [](const std::string& csv, const Words& assignments = {}) {
    return run_with_file(csv, params(Words{"table=in"} + assignments));
  };

  SECTION("a table") {
    const std::string clean = "name,  size,count,unused é\nCafé,1.5,2,unused é\n\"b c\",-1234.25,40,\n";
    std::map<std::string, std::string> ways = ways_to_save(clean);
    ways.erase("tabs");
    const std::string german = "NAME;Size;count\nCafé;1,5;2\nb c;-1234,25;40,0\n";
    for (const std::string& csv : Words{
             german,
             with_each(german, ";", "\t"),
             "name;size;count\r\r\nCafé;1,500;2\r\r\n;;\r\r\nb c;−1.234,25;40\r\r\n",
             "name;size;count\nCafé;1,50E+00;2\nb c;-1\u202F234,25;40\n",
             "name,size,count\nCafé,\"1,5\",2\nb c,\"-1234,25\",40\n",
             "name,size,count\nCafé,1.500,2\nb c,\"-1,234.25\",40\n",
             "name|size|count\nCafé|1.5|2\nb c|-1'234.25|40\n",
             "name,size,count,note\nCafé,1.5,2\nb c,-1234.25,40,late\n",
             "Fleet\n" + clean,
             "Fleet,,,\n,,,\n" + clean,
             ",Fleet,,\n" + clean,
             "# exported 2024-05-01\n# by the harbour\n" + clean,
             "Report:,Fleet\nYear:,2024\n\n" + clean,
             "\"Aurora\" and the fleet\n" + clean,
             "Fleet, May 2024\n\n" + german,
             "sep=;\nFleet, May, 2024, draft\n" + german,
         })
      ways[csv] = csv;
    for (const auto& [way, bytes] : ways) {
      INFO(way);
      const Outcome outcome = read(bytes);
      CHECK(outcome.err + outcome.out == "Café:1.5:2 b c:-1234.25:40 ");
    }
    CHECK(read("ÉTÉ,x\n1,2", {"column=été"}).out == "1 ");
    CHECK(read("Ёмкость,x\n1,2", {"column=ёМКОСТЬ"}).out == "1 ");
    CHECK(read("Output\nplace,2023,2024\nNorth,1,2", {"column=2024"}).out == "2 ");

    check_stops(read(in_windows_1252(clean)), 3,
                "in:2:1: column 'name': the text is not in UTF-8; it may be in Windows");
    check_stops(read("\xE9t\xE9,x\n1,2", {"column=été"}), 3, "in:1: the text is not in UTF-8");
    check_stops(read("name,size,count\n\xED\xA0\x80,1,2"), 3, "the text is not in UTF-8");
    check_stops(read("Fleet\nsize\n1\n", {"column=size"}), 3, "if line 2 is the header, remove the title above it");
    check_stops(read("size\n1,5\n2,5\n", {"column=size"}), 3, "a number with a comma in it needs quotes");
    check_stops(read("name,size\na,1,5\nb,2,5\n"), 3, "in:2:5: '5' is in no column");
    check_stops(read("name\nSmith, Ann\nJones, Bo\n"), 3, "if what is above it is no title, put quotes round");
    for (const auto& [bytes, cause] : other_formats) check_stops(read(bytes), 3, cause);
  }

  SECTION("a number that could have a decimal mark or thousands") {
    for (const auto& [csv, numbers] :
         std::map<std::string, std::string>{{"a,b\n1.250,x", "1.25 "},
                                            {"a,b\n1.250,\"1,2\"\n2.5,x", "1.25 2.5 "},
                                            {"a;b\n1.250;0.5", "1.25 "},
                                            {"a;b\n1,250;0,5", "1.25 "},
                                            {"a;b\n0,250;x\n1,250;x\n1.250;x", "0.25 1.25 1250 "},
                                            {"a,b\n\"1,250\",x\n\"1,000,000\",x", "1250 1000000 "},
                                            {"a;b\n1 250;x\n1234.567;x", "1250 1234.567 "}})
      CHECK(read(csv, {"column=a"}).out == numbers);
    for (const char* csv : {"a;b\n1.250;x", "a\tb\n1.250\t0,5", "a;b\n1.250;x\n0,5;x\n0.5;x"})
      check_stops(read(csv, {"column=a"}), 3, "in:2:1: column 'a': '1.250' could be 1.250 or 1250");
    for (const char* csv : {"a;b\n1,250;x", "a,b\n\"1,250\",0.5", "a,b\n\"1,250\",\"1,2\""})
      check_stops(read(csv, {"column=a"}), 3, "'1,250' could be 1250 or 1.250");
    for (const char* cell : {"1,2,3", "1.23,4", "12 34", "1,5 kg", "1.5.2024"})
      check_stops(read("a;b\n"s + cell, {"column=a"}), 3, "'"s + cell + "' is not a number");

    CHECK(read("a;b\n1.250\n1,250", {"column=a", "mark=,"}).out == "1250 1.25 ");
    CHECK(read("a;b\n1.250\n1,250", {"column=a", "mark=."}).out == "1.25 1250 ");
    check_stops(read("a;b\n1.5", {"column=a", "mark=,"}), 3, "'1.5' is not a number, with ',' as the decimal mark");
    check_stops(read("a;b\n1.5", {"column=a", "mark=;"}), 3, "the decimal mark is '.' or ',', not ';'");
  }
}

}  // namespace
}  // namespace test
