// observe(): run-wide tallies.
#include <catch2/catch.hpp>

#include "tests/support/model.h"
#include "tests/support/resuming.h"

namespace test {
namespace {

using Catch::Contains;

constexpr const char* observers = R"(
  param double last = 1;
  message job;
  entity server { ename next } {
    for (;;) wait until mtype(job) {
      hold(1 + expon(2));
      observe("served at", sclock());
      invoke next with job;
    }
  }
  entity sink { int number } {
    prehandler mtype(job) observe(format("sink %d", number % 2), uniform(0, 1e9));
    finalize { observe("in every phase", 3); }
  }
  entity driver {} {
    observe("in every phase", 1);
    maxclock(100);
    for (int i = 0; i < 8; i++) {
      ename first = new server{new server{new sink{i}}};
      for (int n = 0; n < 50; n++) invoke first with job;
    }
    hold(1);
    observe("in every phase", 2);
    finalize { observe("Last", last); report("zebra", 1); }
  }
)";

TEST_CASE("observe: tallies follow all other results, by name, and survive a checkpoint") {
  const Model model = Model::from_text(observers);
  const Outcome whole = model.run_everywhere();
  CHECK_THAT(whole.out, Catch::StartsWith("zebra = 1\nLast count = 1\nLast mean = 1\nLast stddev = 0\nLast min = 1\n"
                                          "Last max = 1\nin every phase count = 10\nin every phase mean = 2.7\n"));
  CHECK(whole.result("served at max") <= 100);
  CHECK(whole.result("sink 1 count") > 100);

  for (const std::string protocol : {"sequential", "conservative", "optimistic"}) {
    const Outcome first = model.run({"--protocol", protocol, "--checkpoint", "saved", "--checkpoint-every", "60"});
    CHECK(joined_output(first, model.run({"--resume", "saved"})) == whole.out);
  }
  CHECK(model.run({"--trace", "trace.txt", "--results", "results.csv"}).out == whole.out);
  CHECK_THAT(model.folder().read("results.csv"), Contains("in every phase mean"));
  CHECK_THAT(model.run({"--replications", "3"}).out, Contains("sink 0 stddev"));

  const Outcome failed = model.run(params({"last=inf"}));
  CHECK(failed.out.empty());
  CHECK_THAT(failed.err, Contains("observe(\"Last\", ...) takes finite numbers, not inf"));
}

TEST_CASE("observe: it gives the digits that a tally gives") {
  const Model model = Model::from_text(R"(
    #include <sim/stats.sim>
    entity driver {} {
      tally own;
      for (int i = 0; i < 1000; i++) {
        double x = 1e8 + expon(0.001);
        own.add(x);
        observe("x", x);
      }
      own.report("x");
    }
  )");
  const std::string out = model.run().out;
  CHECK(out.substr(0, out.size() / 2) == out.substr(out.size() / 2));
}

}  // namespace
}  // namespace test
