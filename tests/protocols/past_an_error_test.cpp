// Nothing foresees a model error, so an engine may begin an event that comes after one. Whatever that event does, the
// run must end with the error.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

// The players fail just after time 500. Each meddler, upstream of them, then does its worst. With no flight, the
// players' clocks stand still, and only rounds move them on.
constexpr const char* meddled_game = R"(
  param double flight = 0;
  param int meddlers = 1;
  param string mischief = "loop";
  param bool fails = true;
  message ball;
  message poke { long turns; };

  long descend(long depth) { return depth < 0 ? 0 : descend(depth + 1) + 1; }

  entity player { bool serves } {
    if (serves) invoke entities(player)[1] with ball;
    for (;;)
      wait until {
        mtype(ball) {
          if (sclock() > 500) assert(!fails);
          invoke entities(player)[serves ? 1 : 0] with ball after flight + expon(1);
        }
        or mtype(poke) printf("%.3f %d\n", sclock(), msg.poke.turns);
      }
  }

  entity meddler { ename to, double at_time } {
    hold(at_time - 20);
    wait 0 until mtype(timeout);
    invoke to with poke{0} after 1;  // mail that the players need, and that may not have left yet
    wait 20 until mtype(timeout);
    long turns;
    vector<long> hoard;
    if (mischief == "loop") while (turns >= 0) turns = turns % 7 + 1;
    if (mischief == "long loop") for (long i = 0; i < 40000000; i++) turns = (turns + i) % 1009;
    if (mischief == "recursion") turns = descend(0);
    if (mischief == "allocation") hoard.resize(100000000000000);
    invoke to with poke{turns + hoard.size()};
  }

  entity driver {} {
    maxclock(600);
    ename first = new player{true} at 0;
    new player{false} at 1;
    for (int i = 0; i < meddlers; i++) new meddler{first, 502 - 0.5 * i} at 2 + i;
  }
)";

// Enough workers to give each entity its own, and too few.
std::vector<Model::Layout> meddled_layouts() {
  std::vector<Model::Layout> layouts;
  for (const std::string& protocol : parallel_protocols()) {
    for (const char* threads : {"1", "3", "4"}) layouts.push_back({{}, {"--protocol", protocol, "--threads", threads}});
  }
  return layouts;
}

TEST_CASE("an error ends the run even while a later event on another worker loops for ever") {
  const Model model = Model::from_text(R"(
    entity looper {} { hold(1.5); long turns; while (turns >= 0) turns = turns % 7 + 1; }
    entity faulty {} { for (int i = 4; ; i--) { hold(0.25); printf("%d\n", 12 / i); } }
    entity driver {} { new looper{} at 0; new faulty{} at 1; }
  )");
  const Outcome outcome = model.run_everywhere();
  CHECK(outcome.status == 3);
  CHECK(outcome.out == "3\n4\n6\n12\n");
}

TEST_CASE("an error ends the run whatever a later event does upstream of it") {
  const Model model = Model::from_text(meddled_game);
  const auto check_failure = [&](const std::vector<Model::Layout>& layouts, const Words& options) {
    const Outcome outcome = model.run_in(layouts, options);
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Catch::Contains("!fails"));
    CHECK_THAT(outcome.out, Catch::EndsWith("483.000 0\n"));
  };
  for (const char* flight : {"flight=0", "flight=0.5"}) {
    for (const char* setting : {"meddlers=1", "meddlers=2", "mischief=recursion"})
      check_failure(meddled_layouts(), params({flight, setting}));
    const Words allocation = params({flight, "mischief=allocation"});
    check_failure(meddled_layouts(), allocation + Words{"--memory-limit", "8G"});
    if (!is_sanitized) check_failure(meddled_layouts(), allocation);
  }
  if (has_mpi()) check_failure({{mpirun(2), {"--protocol", "null-message", "--threads", "2"}}}, params({"meddlers=2"}));

  // With no error before it, the lack of memory is what ends the run.
  for (const Model::Layout& layout : meddled_layouts()) {
    const Outcome outcome =
        model.run(layout.options + params({"fails=false", "mischief=allocation"}) + Words{"--memory-limit", "8G"});
    CHECK(outcome.status == 1);
    CHECK(outcome.err == "error: the model needs more memory than the --memory-limit of 8 GiB (at time 502)\n");
  }

  // An event that is only long goes on once the others have caught up with it.
  const Outcome outcome = model.run_in(meddled_layouts(), params({"fails=false", "mischief=long loop", "meddlers=2"}));
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Catch::Contains("502.000 "));
}

TEST_CASE("an error ends the run even if a server has run through a hold to a lack of memory") {
  const Model model = Model::from_text(R"(
    param double fails_at = 3;
    param int sleepers = 0;
    message job;
    entity hoarder {} {
      vector<long> hoard;
      for (;;) wait until mtype(job) { hold(5); hoard.resize(100000000000000); }
    }
    entity faulty {} { hold(fails_at); error("the first fault"); }
    entity sleeper {} { hold(100); }
    entity driver {} {
      invoke new hoarder{} with job;
      new faulty{};
      for (int i = 0; i < sleepers; i++) new sleeper{};
    }
  )");
  for (const char* sleepers : {"sleepers=0", "sleepers=50"}) {
    const Words options = Words{"--memory-limit", "8G"} + params({sleepers});
    CHECK_THAT(model.run_everywhere(options).err, Catch::Contains("the first fault"));
    const Outcome short_of_memory = model.run(options + params({"fails_at=7"}));
    CHECK(short_of_memory.status == 1);
    CHECK(short_of_memory.err == "error: the model needs more memory than the --memory-limit of 8 GiB (at time 5)\n");
  }
}

// The server could go on from its hold before the driver's error, which comes earlier.
constexpr const char* grinding_server = R"(
  param int style = 0;
  param long turns = LONG_MAX;
  param bool fails = true;
  message job;
  message alarm;

  long stirred(long sum, long most) {
    for (long i = most; i > 0; i--) sum = sum * 3 + i;
    return sum;
  }

  #define SERVER(name, work) entity name { ename to } { \
    long sum; \
    vector<long> sums; \
    for (;;) wait until mtype(job) { hold(10); sums.push_back(sum++); work; invoke to with job after sum & 1; } \
    finalize { printf("%d %d\n", sum, sums.size()); } }
  SERVER(up_to_a_variable, for (long i = 0; i < turns; i++) sum = sum * 3 + i)
  SERVER(in_a_function, sum = stirred(sum, turns))
  SERVER(up_to_a_constant, for (long i = 0; i < LONG_MAX; i++) sum = sum * 3 + i)
  SERVER(from_far_below, for (long i = LONG_MIN; i < 3; i++) sum = sum * 3 + i)
  SERVER(nested, for (int i = 0; i < 2000000; i++) for (int k = 0; k < 2000000; k++) sum = sum * 3 + k)
  SERVER(over_a_vector, sums.resize(100000); for (long a : sums) for (long b : sums) for (long c : sums) sum = sum * 3 + a + b + c)

  // All that it does before its loop must be undone if the loop is given up.
  entity busy { ename to } {
    long sum;
    string diary;
    wait until mtype(job);
    event_id timer = invoke self with alarm after 20;
    hold(10);
    diary += format("%.3f", expon(1));
    printf("%g begins\n", sclock());
    invoke to with job after 1;
    if (sum++ == 0) cancel(timer);
    sum = stirred(sum, turns);
    invoke to with job;
    wait 30 until mtype(alarm) printf("the alarm rings\n");
    finalize { printf("%d %s\n", sum, diary); }
  }

  entity driver {} {
    ename server = style == 0 ? new up_to_a_variable{self} : style == 1 ? new in_a_function{self}
                 : style == 2 ? new up_to_a_constant{self} : style == 3 ? new from_far_below{self}
                 : style == 4 ? new nested{self} : style == 5 ? new over_a_vector{self} : new busy{self};
    invoke server with job;
    hold(5);
    if (fails) error("the first fault");
    for (int i = 0; i < 40; i++) wait 0.5 until mtype(job) printf("%g done\n", sclock());
  }
)";

TEST_CASE("an error ends the run even if a counted loop after a later hold would take years") {
  const Model model = Model::from_text(grinding_server);
  std::vector<Model::Layout> layouts;
  for (const std::string& protocol : parallel_protocols()) {
    for (const char* threads : {"1", "2"})
      layouts.push_back({{}, {"--protocol", protocol, "--threads", threads, "--placement", "round-robin"}});
  }
  for (int style = 0; style <= 6; ++style)
    CHECK_THAT(model.run_in(layouts, params({"style=" + std::to_string(style)})).err, Catch::Contains("first fault"));

  // A loop that is only long runs once, at its time.
  const Words finishing = params({"style=6", "fails=false", "turns=100000000"});
  CHECK_THAT(model.run_in(layouts, finishing).out, Catch::StartsWith("10 begins\n10 done\n11 done\n"));
  model.run(finishing + Words{"--trace", "expected.txt"});
  const Outcome audited = model.run(finishing + Words{"--protocol", "conditional", "--threads", "2", "--placement",
                                                      "round-robin", "--check-lookahead", "--trace", "found.txt"});
  CHECK(audited.status == 0);
  CHECK(model.folder().read("found.txt") == model.folder().read("expected.txt"));
}

}  // namespace
}  // namespace test
