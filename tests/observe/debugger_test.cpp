#include <catch2/catch.hpp>

#include "runtime/model/text.h"
#include "tests/support/model.h"

namespace test {

TEST_CASE("gdb stops at a model's lines, only when they run, and shows variables under their own names") {
  const Model model = Model::from_file("tests/observe/data/debugged.sim", {"-g"});
  CHECK(model.run().out == "102\n");
  model.folder().write("commands", R"(
    dprintf debugged.sim:30, "= never\n"
    dprintf debugged.sim:33, "= total %d\n", sum.total
    dprintf debugged.sim:22, "= first loop %d at speed %g\n", i, speed
    dprintf debugged.sim:26, "= guard %d < %d\n", msg.job.size, limit
    dprintf debugged.sim:14, "= after the hold %d %d\n", amount, twice
    dprintf debugged.sim:7, "= method %d %d\n", total, amount
    break debugged.sim:28 if i == 41
    run
    print msg.job
    print result
    print sizes
    print self
    print stock
    print none
    continue
  )");
  const Outcome outcome = model.folder().execute({"gdb", "-batch", "-nx", "-iex",
                                                  "add-auto-load-safe-path " + model.folder().path().string(), "-iex",
                                                  "set debuginfod enabled off", "-x", "commands", "./model"});
  INFO(outcome.out << outcome.err);
  std::string shown;
  for (const std::string& line : sim::split(outcome.out, '\n')) {
    if (line.starts_with("= ") || line.starts_with('$')) shown += line + "\n";
  }
  CHECK(shown == R"(= first loop 0 at speed 1.5
= first loop 1 at speed 1.5
= guard 3 < 9
= after the hold 3 6
= method 0 49
= guard 4 < 9
= after the hold 4 8
$1 = {size = 4, label = "four"}
$2 = 12
$3 = {0, 1}
$4 = #1
$5 = {["fig"] = 4, ["lime"] = 2, ["pear"] = 1}
$6 = {}
= method 49 53
= total 102
)");
}

}  // namespace test
