#include <catch2/catch.hpp>

#include "support/digest.h"
#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;

// With 'reset_at', it tells every part to forget, as models did by hand. No event falls on that time.
constexpr const char* every_part = R"(
  #include <sim/basic_stats.sim>
  #include <sim/lines.sim>
  #include <sim/stations.sim>
  #include <sim/stores.sim>
  param double reset_at = 0;
  param double closing = 200;
  entity customer { ename pool, ename tank, ename shelf, ename sizes } {
    if (bernoulli(0.5)) use_resuming(pool, 1, urand(0, 3), expon(2));
    else if (acquire_within(pool, 1, 1, expon(1))) { hold(expon(2)); release(pool, 1); }
    if (bernoulli(0.5)) deposit_within(tank, 1, 1); else withdraw_within(tank, 1, 1);
    put_item_within(shelf, 1, 1);
    invoke sizes with value{expon(1)};
    if (sclock() >= reset_at) observe("left at", sclock());
  }
  entity driver {} {
    maxclock(closing);
    ename pool = new resource_pool{"pool", 2}, tank = new stock_store{"tank", 3, 1};
    ename shelf = new item_store<int>{"shelf", 2}, sizes = new basic_stats{"size"};
    ename packer = new line_station<int>{"packer", shelf, ENULL, expon_law(2)};
    ename source = new flow_source{expon_law(1), 1000, {}}, sink = new flow_sink{"sink"};
    ename server = new flow_server{"server", 1, expon_law(1), SERVE_FIFO, 2};
    connect(source, server);
    connect(server, sink);
    follow_schedule(pool, {0, 7}, {2, 3}, 15);
    vector<ename> parts = {pool, tank, shelf, sizes, packer, server, sink};
    for (ename part : parts) if (reset_at > 0) invoke part with reset_stats after reset_at;
    for (;;) {
      hold(expon(1));
      new customer{pool, tank, shelf, sizes};
    }
  }
)";

constexpr const char* collectors = R"(
  #include <sim/stats.sim>
  int warming_up = 7;
  entity driver {} {
    tally plain;
    level_tally level, still;
    histogram_tally spread = make_histogram(0, 10, 2);
    batch_tally batches;
    still.set(warming_up);
    for (int i = 0; i < 10; i++) {
      plain.add(i);
      level.set(9 - i);
      spread.add(i);
      batches.add(i);
      observe("seen", i);
      hold(1);
    }
    printf("%g %g | %g %g %g | %g %g | %d %d | %d %g\n", plain.mean(), plain.min(), level.mean(), level.max(),
           level.duration(), still.mean(), still.integral(), spread.count_in(0), spread.count_in(1), batches.batches(),
           batches.half_width(0.5));
    report("level", level.mean());
  }
)";

// As if another build had saved it. The digest of the build follows the model's name and digest.
std::string from_another_build(std::string saved) {
  const std::string name = "model.sim";
  saved[saved.find(name) + name.size() + sizeof(std::uint64_t)] ^= 1;
  saved.resize(saved.size() - sizeof(std::uint64_t));
  const std::uint64_t checksum = sim::digest_of(saved);
  return saved.append(reinterpret_cast<const char*>(&checksum), sizeof checksum);
}

TEST_CASE("a warm-up does for every part what resetting it does, everywhere and across a checkpoint") {
  const Model model = Model::from_text(every_part);
  const Outcome warmed = model.run_everywhere({"--warm-up", "50.5"});
  CHECK(warmed.status == 0);
  CHECK(warmed.out == model.run({"-p", "reset_at=50.5"}).out);
  CHECK(warmed.result("pool served") < model.run().result("pool served") - 20);
  for (const std::string name : {"pool gave up", "pool preemptions", "tank gave up", "shelf gave up", "server lost"})
    CHECK(warmed.result(name) > 0);

  for (const std::string time : {"30", "90"}) {
    model.run({"--warm-up", "50.5", "--checkpoint", "saved", "--checkpoint-every", time, "--until", time + ".9"});
    CHECK(model.run({"--resume", "saved", "--until", "200"}).out == warmed.out);
    model.folder().write("saved", from_another_build(model.folder().read("saved")));
    const Outcome replayed = model.run({"--resume", "saved", "--until", "200"});
    CHECK_THAT(replayed.err, Contains("replaying the run"));
    CHECK(replayed.out == warmed.out);
  }
  const Outcome changed = model.run({"--resume", "saved", "--warm-up", "1"});
  CHECK(changed.status == 2);
  CHECK_THAT(changed.err, Contains("saved with --warm-up 50.5, which cannot change"));
}

TEST_CASE("a warm-up keeps what comes at its very end, and a run that ends within it says so") {
  const Model model = Model::from_text(collectors);
  const Outcome outcome = model.run({"--warm-up", "4"});
  CHECK_THAT(outcome.out, Catch::StartsWith("6.5 4 | 2.5 5 6 | 7 42 | 1 5 | 6 0.555016\n"));
  CHECK(outcome.result("seen count") == 6);
  CHECK(model.run({"--warm-up", "4.5"}).result("level") == Approx(12.5 / 5.5));
  CHECK_THAT(model.run({"--warm-up", "10"}).err, Contains("so no time was measured"));
  CHECK(model.run({"--warm-up", "0"}).out == model.run().out);

  const Outcome early = model.run({"--warm-up", "11", "--replications", "2"});
  CHECK_THAT(early.err, Contains("the run ended at time 10, within its warm-up of 11"));
  CHECK_THAT(early.out, Contains("2 runs for 'level'"));
  CHECK_THAT(model.run({"--warm-up", "-1"}).err, Contains("--warm-up takes a time of 0 or more"));
}

}  // namespace
}  // namespace test
