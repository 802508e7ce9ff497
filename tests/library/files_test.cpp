// What cases/files/ cannot show: the files that a model writes, inputs with awkward bytes, and the errors.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

void check_error(const Outcome& outcome, const std::string& complaint) {
  CHECK(outcome.status == 3);
  CHECK_THAT(outcome.err, Catch::Contains(complaint));
}

TEST_CASE("files are written in event order under every protocol") {
  const Model model = Model::from_text(R"(
    #include <sim/files.sim>
    message token;
    file journal;

    entity player { int number } {
      file own = fopen(format("player%d.txt", number), "w");
      invoke self with token;
      for (;;)
        wait until mtype(token) {
          printf("%g %d\n", sclock(), number);
          fprintf(journal, "%g %d\n", sclock(), number);
          fprintf(own, "%g %d\n", sclock(), number);
          invoke entities(player)[urand(0, 6)] with token after urand(0, 3);
        }
    }

    entity driver {} {
      maxclock(150);
      journal = fopen("journal.txt", "w");
      for (int i = 0; i < 6; i++) new player{i};
      file draft = fopen("draft.txt", "w");
      fprintf(draft, "a first attempt\n");
      fopen("empty.txt", "w");
      hold(5);
      draft = fopen("draft.txt", "w");
      fprintf(draft, "second\n");
      fclose(draft);
      finalize {
        file history = fopen("history.txt", "a");
        fprintf(history, "ended at %g\n", sclock());
      }
    })");
  const Folder& folder = model.folder();
  const std::string printed = model.run().out;
  REQUIRE(printed.size() > 1000);
  std::string third_player;
  for (std::size_t start = 0; start < printed.size();) {
    const std::string line = printed.substr(start, printed.find('\n', start) + 1 - start);
    if (line.ends_with(" 3\n")) third_player += line;
    start += line.size();
  }

  std::vector<Words> layouts = parallel_layouts();
  layouts.push_back({"--protocol", "sequential"});
  for (const Words& layout : layouts) {
    INFO(fmt::format("{}", fmt::join(layout, " ")));
    for (const char* name : {"journal.txt", "player3.txt", "draft.txt", "empty.txt", "history.txt"}) {
      folder.write(name, "old\n");
    }
    CHECK(model.run(layout).status == 0);
    CHECK(folder.read("journal.txt") == printed);
    CHECK(folder.read("player3.txt") == third_player);
    CHECK(folder.read("draft.txt") == "second\n");
    CHECK(folder.read("empty.txt").empty());
    CHECK(folder.read("history.txt") == "old\nended at 150\n");
  }
}

TEST_CASE("a table is read") {
  static const Model model = Model::from_text(R"(
    #include <sim/tables.sim>
    entity driver {} {
      csv_table table = read_table("in.csv");
      for (long row = 0; row < table.rows(); row++)
        printf("%s:%g:%d ", table.text(row, "name"), table.number(row, "size"), table.integer(row, "count"));
    })");
  const auto read = [](const std::string& csv) {
    model.folder().write("in.csv", csv);
    return model.run();
  };

  SECTION("however it was saved") {
    const std::string csv = GENERATE(
        as<std::string>(),  //
        "name,size,count\nBø,1.5,2\nb c,-3,40\n", "name,size,count\r\nBø,1.5,2\r\nb c,-3,40",
        "name,size,count\rBø,1.5,2\rb c,-3,40\r", "\xEF\xBB\xBFname,size,count\n\nBø,1.5,2\n,,\n  \nb c,-3,40\n\n",
        "\"name\",\"size\",\"count\"\n\"Bø\",\"1.5\",\"2\"\n\"b c\",\"-3\",\"40\"\n",
        " Name , SIZE , count,\n Bø , 15e-1 , 2.0,\n \"b c\" , -3 , +40,\n",
        "count;\"a,b,c,d,e\";size;name\n2;x,y;1.5;Bø\n40;;-3;b c\n",
        "name\tnote\tsize\tcount\nBø\t\t1.5\t2\nb c\t\t-3\t40\n", "sep=:\nname:size:count\nBø:1.5:2\nb c:-3:40\n",
        "Name,name,size,count,note\nx,Bø,1.5,2,\xE9t\xE9\ny,b c,-3,40\n");
    INFO(csv);
    CHECK(read(csv).out == "Bø:1.5:2 b c:-3:40 ");
  }

  SECTION("or a bad row is named by file, line and column") {
    const auto [rows, complaint] = GENERATE(table<std::string, std::string>({
        {"a,big,1", "in.csv:2:3: column 'size': 'big' is not a number"},
        {"\"a\r\nb\",1,1\r\n\r\nc,NaN,1", "in.csv:5:3: column 'size': 'NaN' is not a number"},
        {"a,\"1,500\",1", "in.csv:2:3: column 'size': '1,500' could be 1500 or 1.500"},
        {"a,,1", "in.csv:2:3: column 'size': the cell is empty"},
        {"a,1", "in.csv:2:4: column 'count': the cell is empty"},
        {"a,1,2.5", "in.csv:2:5: column 'count': '2.5' is not a whole number"},
        {"a,1,5,2", "in.csv:2:7: '2' is in no column"},
        {"a,\"1,2\nb,1,2\n", "in.csv:2:3: this quote is never closed"},
        {"\"a\"b,1,2", "in.csv:2:4: there is text after the closing quote"},
        {"Z\xFCrich,1,2", "in.csv:2:1: column 'name': the text is not in UTF-8"},
    }));
    check_error(read("name,size,count\n" + rows), complaint);
  }

  SECTION("or a bad header is") {
    check_error(read("\nname,length,count\na,1,2"), "in.csv:2: there is no column 'size'");
    check_error(read("name,size,size,count\na,1,2,3"), "in.csv:1: more than one column is named 'size'");
    check_error(read("Fleet\nname,size,count\n"), "line 1, taken for the header, names only 'Fleet'");
    check_error(read("\n"), "in.csv: the file is empty");
  }
}

TEST_CASE("misuse of a file or a string is a model error") {
  const Model model = Model::from_text(R"(
    #include <sim/tables.sim>
    param int mistake = 0;

    entity reader {} {
      file input = fopen("in.txt", "r");
      for (double gap; input.read_number(gap);) hold(gap);
    }

    entity driver {} {
      file input = fopen("in.txt", "r"), output = fopen("out.txt", "w"), unopened;
      string line;
      switch (mistake) {
        case 0: new reader{}; break;
        case 1: read_table("absent.csv"); break;
        case 2: fopen("in.txt", "r+"); break;
        case 3: fprintf(input, "x"); break;
        case 4: output.read_line(line); break;
        case 5: fclose(output); fprintf(output, "x"); break;
        case 6: fprintf(unopened, "x"); break;
        case 7: read_table("in.txt").text(1, "1 2"); break;
        case 8: to_number("1.5 kg"); break;
        case 9: to_integer("1.5"); break;
        case 10: split("a", ""); break;
      }
    })");
  model.folder().write("in.txt", "1 2\n3 four\n");
  check_error(model.run_everywhere(), "in.txt:2:3: 'four' is not a number");

  int mistake = 0;
  for (const char* complaint :
       {"cannot read 'absent.csv': No such file or directory", R"(is "r", "w" or "a", not "r+")",
        "'in.txt' is not open for writing", "'out.txt' is not open for reading", "'out.txt' is not open for writing",
        "the file has not been opened", "in.txt: there is no row 1", "'1.5 kg' is not a number",
        "'1.5' is not a whole number", "the separator is empty"}) {
    const Outcome outcome = model.run({"-p", fmt::format("mistake={}", ++mistake)});
    check_error(outcome, complaint);
    CHECK_THAT(outcome.err, Catch::Matches("[^]*\nmodel.sim:[0-9]+:[0-9]+: note: called from here\n"));
  }
}

}  // namespace
}  // namespace test
