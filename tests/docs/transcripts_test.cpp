// What the pages show of simc's own output is what it writes.
#include <catch2/catch.hpp>

#include "runtime/model/text.h"
#include "tests/support/model.h"
#include "tests/support/pages.h"

namespace test {
namespace {

TEST_CASE("the traces and the profile in the documentation are real ones") {
  const std::vector<Block> readme = blocks_of(project_file("README.md"));
  std::string source = std::ranges::find(readme, "sim", &Block::kind)->text;
  const Folder folder;
  folder.write("model.sim", source.insert(source.find("for (;;)"), "trace 2 when msg.job.number > 1;"));
  const auto trace = [&](const Words& options) {
    REQUIRE(folder.simc(Words{"run", "model.sim", "--trace", "trace.txt"} + options).status == 0);
    return folder.read("trace.txt");
  };
  CHECK_THAT(trace({"--trace-level", "0"}), Catch::Contains(example("trace")));
  CHECK(trace({"--trace-level", "0", "--trace-follow", "job{number = 2}", "--trace-depth", "1"}) ==
        example("followed-trace"));
  CHECK_THAT(trace({}), Catch::Contains(example("detailed-trace")));
  folder.write("office.sim", read_text(project_file("tests/observe/data/office.sim")));
  CHECK(folder.simc({"run", "-g", "office.sim", "--profile"}).err == example("profile"));
}

TEST_CASE("the placement file in the documentation is a real one") {
  const Model model = Model::from_file("samples/closed_network.sim", {"-g"});
  REQUIRE(model.run({"--threads", "4", "--until", "1000", "--write-placement", "model.placement"}).status == 0);
  CHECK(model.folder().read("model.placement") == example("placement"));
}

TEST_CASE("the gdb session in the documentation is a real one") {
  const Folder folder;
  folder.write("bank.sim", read_text(project_file("tests/observe/data/debugged.sim")));
  const std::string prompt = "(gdb) ";
  std::string typed;
  std::vector<std::string> answers;
  for (const std::string& line : sim::split(example("gdb-session"), '\n')) {
    if (line.starts_with(prompt)) typed += line.substr(prompt.size()) + "\n";
    if (line.starts_with('$')) answers.push_back(line);
  }
  folder.write("typed", typed);
  const std::string preamble = R"(simc() { "$0" "$@"; }
gdb() { command gdb -batch -nx -iex 'set debuginfod enabled off' -x typed "$@"; }
)";
  const Outcome outcome = folder.execute({"bash", "-ec", preamble + example("gdb-start"), SIMC_PROGRAM});
  INFO(outcome.err);
  REQUIRE(!answers.empty());
  for (const std::string& answer : answers) CHECK_THAT(outcome.out, Catch::Contains(answer + "\n"));
}

}  // namespace
}  // namespace test
