// A table's dates, times, flags, gaps, percentages and money.
#include <catch2/catch.hpp>
#include <map>

#include "tests/support/model.h"

namespace test {
namespace {

using Cases = std::map<std::string, std::string>;

// The cells are the lines of one column.
Outcome read_column(const std::string& kind, const std::string& cells, const std::string& order = "") {
  static const Model model = Model::from_text(R"(
    #include <sim/tables.sim>
    param string kind = "", order = "";
    entity driver {} {
      csv_table t = read_table("in.csv");
      t.date_order = order;
      for (long row = 0; row < t.rows(); row++) {
        if (kind == "time") printf("%.12g ", t.time(row, "x"));
        if (kind == "number") printf("%.17g ", t.number(row, "x"));
        if (kind == "flag") printf("%d", t.flag(row, "x"));
        if (kind == "missing") printf("%d", t.is_missing(row, "x"));
      }
    })");
  std::string csv = "row|x\n1|";
  for (const char letter : cells) csv += letter == '\n' ? "\n1|" : std::string(1, letter);
  model.folder().write("in.csv", csv);
  return model.run(params({"kind=" + kind, "order=" + order}));
}

void check_values(const std::string& kind, const Cases& cases) {
  for (const auto& [cells, values] : cases) {
    INFO(cells);
    const Outcome outcome = read_column(kind, cells);
    CHECK(outcome.err + outcome.out == values);
  }
}

void check_complaints(const std::string& kind, const Cases& cases) {
  for (const auto& [cells, complaint] : cases) {
    INFO(cells);
    const Outcome outcome = read_column(kind, cells);
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Catch::Contains("in.csv:2:3: column 'x': ") && Catch::Contains(complaint));
  }
}

// The seconds are those of 'date -u +%s'.
TEST_CASE("table cells: dates and times") {
  for (const char* day : {"2024-03-15", "2024/3/15", "20240315", "15/03/2024", "3/15/24", "15.03.2024", "15. 3. 2024",
                          "15-Mar-24", "15MAR2024", "Friday, March 15th, 2024", "Fri 15 Mar. 2024", "2024-03-14 24:00"})
    check_values("time", {{day, "1710460800 "}});
  for (const char* moment : {"2024-03-15T14:05", "2024-03-15 14:05:00.000", "20240315T140500Z", "3/15/2024 2:05 PM",
                             "Mar 15, 2024 at 2:05\u202Fp.m.", "15.03.2024, 14:05", "2024-03-15T15:35:00+01:30",
                             "Fri, 15 Mar 2024 09:05:00 -0500", "2024-03-15 14:05:00 UTC", "2024-03-15 16:05+02"})
    check_values("time", {{moment, "1710511500 "}});
  check_values("time", {{"1970-01-01\n1969-12-31\n2000-02-29\n1900-03-01\n2100-03-01",
                         "0 -86400 951782400 -2203891200 4107542400 "},
                        {"8:30\n08:30:15,25\n12:00 AM\n12:30 pm\n9am\n25:10:00", "30600 30615.25 0 45000 32400 90600 "},
                        {"01/02/2024\n13/02/2024", "1706745600 1707782400 "},
                        {"01/02/2024\nTue 02/13/2024 0:00", "1704153600 1707782400 "},
                        {"02/02/2024\n1/1/70", "1706832000 0 "}});
  CHECK(read_column("time", "01/02/2024\n2024-01-02", "dmy").out == "1706745600 1704153600 ");
  CHECK(read_column("time", "01/02/2024", "mdy").out == "1704153600 ");
  CHECK(read_column("time", "24-01-02", "ymd").out == "1704153600 ");
  CHECK_THAT(read_column("time", "8:00", "uk").err, Catch::Contains(R"(the date order is "dmy", "mdy" or "ymd")"));

  check_complaints("time", {{"01/02/2024\n03/04/2024", "may have the day or the month first"},
                            {"01/02/2024\n13/01/2024\n01/13/2024", "some dates have the day first and others the"},
                            {"24-01-15", "may have its year first or last"},
                            {"2023-02-29", "no day 29 in month 2 of 2023"},
                            {"2024-03-15 14:05 CET", "write it as an offset"},
                            {"45366.5", "give the column a date or time format"},
                            {"", "the cell is empty"}});
  for (const char* cell : {"8.30", "8:61", "13:00 PM", "2024-03", "2024-03-15 25:00", "15 Mars 2024", "1/15/202", "NA"})
    check_complaints("time", {{cell, "is not a date or a time"}});
  check_complaints("time", {{"2024-03-15 09:00-17:00", "is not a date or a time"}});
}

TEST_CASE("table cells: flags and gaps") {
  check_values("flag", {{"TRUE\nyes\n1\nTrue\nY\nFALSE\nNo\n0\nf", "111110000"}});
  check_complaints("flag", {{"2", "'2' is not TRUE or FALSE"}, {"true,yes", "is not TRUE"}, {"", "the cell is empty"}});
  check_values("missing", {{"\nNA\n#N/A\n\" \"\nNaN\nNULL\n0\nNa\nNAME\n\xE9", "1111110000"}});
}

TEST_CASE("table cells: percentages and money") {
  check_values("number", {{"12.5%\n-50 %\n1e2%\n200%", "0.125 -0.5 1 2 "},
                          {"12,5\u00A0%", "0.125 "},
                          {"0.7%\n0.007", "0.0070000000000000001 0.0070000000000000001 "},
                          {"$1,234.50\n-$5\n$-5\n($5.25)\n$ (5)\n£ 7\n¥300\n₹2", "1234.5 -5 -5 -5.25 -5 7 300 2 "},
                          {"1.234,50 €\n€1.250\n−3€", "1234.5 1250 -3 "},
                          {"$1,250", "1250 "}});
  check_complaints("number", {{"1,250 €", "could be 1250 or 1.250"}});
  for (const char* cell : {"%", "$", "$5%", "5%%", "$$5", "5$5", "(5)", "-$-5", "($-5)"})
    check_complaints("number", {{cell, "is not a number"}});
}

}  // namespace
}  // namespace test
