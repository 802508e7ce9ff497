// No file that the command line names is lost to another use of it.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

TEST_CASE("two options cannot name one file, and the model cannot write to theirs") {
  const Model model = Model::from_text(R"(
    #include <sim/files.sim>
    param string path = "log.txt";
    entity driver {} { hold(2); fprintf(fopen(path, "w"), "text\n"); })");
  const Outcome twice = model.run({"--stats", "same.json", "--results", "./same.json"});
  CHECK(twice.status == 2);
  CHECK_THAT(twice.err, Catch::Contains("--stats and --results name the same file"));
  CHECK(model.run({"--stats", "/dev/null", "--trace", "/dev/null"}).status == 0);

  model.folder().write("saved.json", "precious");
  for (const char* option : {"--trace", "--stats", "--results", "--write-placement"})
    CHECK_THAT(model.run({"--resume", "saved.json", option, "saved.json"}).err, Catch::Contains("the same file"));
  for (const Words& options : {Words{"--stats", "saved.json"}, Words{"--checkpoint", "new"}}) {
    const Outcome clash = model.run(options + params({"path=./" + options[1]}));
    CHECK(clash.status == 1);
    CHECK_THAT(clash.err, Catch::Contains("the model writes to './" + options[1] + "', which the command line names"));
  }
  CHECK(model.folder().read("saved.json") == "precious");
}

TEST_CASE("a resumed run keeps the sign of a zero, and says when its notes on later files are missing") {
  const Model model = Model::from_text(R"(
    #include <sim/files.sim>
    param double zero = 1;
    entity driver {} {
      hold(1);
      hold(7);
      string text = read_lines("state.txt")[0];
      fprintf(fopen("state.txt", "w"), "new\n");
      printf("%s %g\n", text, 1 / zero);
    })");
  model.folder().write("state.txt", "old\n");
  REQUIRE(model.run({"-p", "zero=-0.0", "--checkpoint", "saved", "--checkpoint-every", "5"}).out == "old -inf\n");
  const Outcome resumed = model.run({"--resume", "saved"});
  CHECK(resumed.out == "old -inf\n");
  CHECK_THAT(resumed.err, !Catch::Contains("warning"));

  model.folder().write("copy", model.folder().read("saved"));
  CHECK_THAT(model.run({"--resume", "copy"}).err, Catch::Contains("there is no 'copy.inputs'"));
}

}  // namespace
}  // namespace test
