// settle() and clock_resolution(): what happens at one time, and which times there are.
#include <catch2/catch.hpp>

#include "runtime/core/settling.h"
#include "runtime/model/clock_resolution.h"
#include "tests/support/model.h"
#include "tests/support/resuming.h"

namespace test {
namespace {

using Catch::Contains;

TEST_CASE("settle: the rounds follow each other, and leave the last steps free") {
  sim::Round round(0);
  bool are_sound = true;
  for (; !round.is_last(); round = round.next()) {
    const sim::Round at_end(round.first_step() + round.length() - 1);
    are_sound = are_sound && round.next().number() == round.number() + 1 && at_end.number() == round.number();
  }
  CHECK(are_sound);
  CHECK(round.number() == 2'396'744);
  CHECK(round.first_step() + round.length() == (1U << 31) - 64);
}

TEST_CASE("settle: each round waits for all that the one before set going, and goes on in rank order") {
  const Model model = Model::from_text(R"(
    message hop { int left; };
    entity echo {} {
      prehandler mtype(hop) {
        if (msg.hop.left > 0) invoke self with hop{msg.hop.left - 1}; else printf("echo ");
      }
    }
    void settle_twice() { for (int i = 0; i < 2; i++, settle()) {} }
    entity early { ename to } { hold(1); settle(); printf("early "); invoke to with hop{300}; settle(); printf("again "); }
    entity late {} {
      prehandler mtype(hop) printf("handled ");
      hold(1);
      for (int i = 0; i < 5; i++) hold(0);
      settle();
      printf("late ");
    }
    entity patient { ename to } {
      for (;;) wait until mtype(hop) { hold(0.5); settle_twice(); invoke to with hop{0}; }
    }
    entity driver {} {
      ename first = new late{};
      ename e = new echo{};
      new early{e};
      invoke new patient{e} with hop after 0.5;
      invoke e with hop{1000} after 1;
      invoke first with hop after 1;
      settle();
      printf("started ");
      hold(1);
      settle_twice();
      printf("driver ");
      wait until mtype(endsim) { printf("ends at %g", sclock()); settle(); printf("never"); }
    }
  )");
  const Outcome outcome = model.run_everywhere();
  CHECK(outcome.out == "started handled echo late early echo driver again echo ends at 1");
  model.run({"--trace", "trace.txt"});
  CHECK_THAT(model.folder().read("trace.txt"),
             Contains("1 round 1 step 0: late#1 has settled\n") && Contains("1 round 2 step 1: echo#2 gets hop"));
}

TEST_CASE("settle: endless loops are caught, and long ones are not") {
  const Model model = Model::from_text(R"(
    param long rounds = 0;
    param long steps = 0;
    entity driver {} {
      for (long i = 0; i != rounds; i++) settle();
      for (long i = 0; i != steps; i++) hold(0);
      report("time", sclock());
    }
  )");
  const auto limited = [&](const Words& settings) {
    return model.run_everywhere(params(settings) + Words{"--max-steps", "50"});
  };
  CHECK(limited({"rounds=50", "steps=50"}).out == "time = 0\n");
  CHECK_THAT(limited({"rounds=-1"}).err, Contains("model.sim:5:") && Contains("more than 50 steps"));
  CHECK_THAT(limited({"rounds=2", "steps=-1"}).err, Contains("model.sim:6:") && Contains("raise --max-steps"));
  CHECK(model.run(params({"rounds=2", "steps=3000000"})).status == 0);
  CHECK(model.run(params({"rounds=2000000"})).status == 0);
  CHECK_THAT(model.run(params({"rounds=-1"})).err, Contains("more than 2396744 steps") && Contains("cannot raise"));
  CHECK_THAT(model.run(params({"rounds=600", "steps=-1"})).err, Contains("32767 steps") && Contains("in round 600"));
}

TEST_CASE("only a model that settles gives half of its steps to the rounds") {
  CHECK(sim::Round(sim::most_steps(true)).number() == 0);
  CHECK(sim::most_steps(false) == 2'000'000'000);
  const Folder folder;
  for (const std::string call : {"settle()", "hold(0)"}) {
    folder.write("model.sim", "void pause() { " + call + "; } entity driver {} { pause(); }");
    REQUIRE(folder.simc({"emit", "model.sim", "-o", "model.cpp"}).status == 0);
    CHECK((folder.read("model.cpp").find(".settles = true") != std::string::npos) == (call == "settle()"));
  }
}

TEST_CASE("clock_resolution: a time is its decimal literal") {
  const sim::ClockResolution thousandths(0.001);
  double time = 0;
  bool are_literals = true;
  for (int step = 1; step <= 100'000; ++step) {
    time = thousandths.after(time, 0.007);
    are_literals = are_literals && time == std::stod(std::to_string(7 * step) + "e-3");
  }
  CHECK(are_literals);
  CHECK(sim::ClockResolution(0.3).after(0.6, 0.3) == 0.9);
  CHECK(sim::ClockResolution(0.1).after(0.7, 0.15) == 0.9);
  CHECK(sim::ClockResolution(15).after(30, 22) == 45);
  CHECK(sim::ClockResolution(1.0 / 49).after(48.0 / 49, 0.02) == 1);
  CHECK(sim::ClockResolution(1e-6).after(1.7e9, 0.1000004) == 1700000000.1);
  CHECK(sim::ClockResolution(1e-300).after(1, 1e300) == 1e300);
  CHECK(thousandths.after(2, 0.0004) == 2);
}

TEST_CASE("clock_resolution: limits fall on ticks, and misuse is an error") {
  const Model model = Model::from_text(R"(
    param double tick = 0.1;
    param int use = 0;
    message ring;
    entity driver {} {
      if (use == 1) invoke self with ring;
      if (use == 2) hold(1);
      clock_resolution(tick);
      maxclock(3 * 0.7);
      wait 0.74 until mtype(ring);
      if (use == 3) stop(0.1);
      if (use == 4) hold(-0.01);
      int ticks;
      for (;;) { hold(0.1); ticks++; }
      finalize { printf("%d %d\n", ticks, sclock() == 2.1 || sclock() == 0.8 || sclock() == 1.06); }
    }
  )");
  CHECK(model.run_everywhere().out == "14 1\n");
  CHECK(model.run_everywhere(params({"use=3"})).out == "1 1\n");
  CHECK(model.run({"--until", "1.06"}).out == "3 1\n");
  CHECK_THAT(model.run(params({"use=1"})).err, Contains("model.sim:8:") && Contains("after a 'new' or an 'invoke'"));
  CHECK_THAT(model.run(params({"use=2"})).err, Contains("after set-up"));
  CHECK_THAT(model.run(params({"use=4"})).err, Contains("the delay is negative"));
  CHECK_THAT(model.run(params({"tick=0"})).err, Contains("above 0, not 0"));
  CHECK_THAT(model.run(params({"tick=1"}) + Words{"--max-steps", "9"}).err, Contains("without moving the clock"));
}

TEST_CASE("clock_resolution: lookahead and promises allow for delays that it shortens") {
  const Model model = Model::from_text(R"(
    param double tick = 1;
    message job { int hops; };
    ename ring[12];
    #define STAGE(name, promise, work, delay) entity name { int next } { promise; \
      for (;;) wait until mtype(job) { \
        work; \
        printf("%g: %d\n", sclock(), next); \
        observe("time", sclock()); \
        if (msg.job.hops > 0) invoke ring[next] with job{msg.job.hops - 1} after delay; \
      } }
    STAGE(inferred, , hold(1.4), uniform(0.4, 1.6))
    STAGE(looking, lookahead = 1.4, settle(), 1.4)
    STAGE(channelled, channel(ring[next], 0.45), , 0.45 + expon(1))
    STAGE(advancing, , advance(ring[next], sclock() + 2.4), 2.4)
    entity driver {} {
      clock_resolution(tick);
      for (int i = 0; i < 12; i += 4) {
        ring[i] = new inferred{i + 1};
        ring[i + 1] = new looking{i + 2};
        ring[i + 2] = new channelled{i + 3};
        ring[i + 3] = new advancing{(i + 4) % 12};
      }
      for (ename stage : ring) invoke stage with job{40} after 2;
    }
  )");
  for (const std::string tick : {"tick=1", "tick=0.3", "tick=3"}) {
    const Outcome whole = model.run_everywhere(params({tick}));
    CHECK(whole.result("time count") == 12 * 41);
    CHECK(model.run({"-p", tick, "--protocol", "conditional", "--check-lookahead"}).out == whole.out);
  }
  const Outcome first = model.run({"--checkpoint", "saved", "--checkpoint-every", "30"});
  CHECK(joined_output(first, model.run({"--resume", "saved", "--protocol", "optimistic"})) == first.out);
}

}  // namespace
}  // namespace test
