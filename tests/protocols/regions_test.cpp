// Entities that ask and answer with no delay are kept together, and only what leaves them needs lookahead.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

// The driver gives each site its pool. 'sharing' sites in a row have the same one.
constexpr const char* sites = R"(
  #include <sim/resources.sim>
  param int count = 12;
  param int sharing = 1;
  param double sent_on = 0;
  param string mishap = "";
  param bool pinned = false;
  message arrival;

  entity visitor { ename pool, ename next, int site } {
    clocktype waited = use(pool, 1, urand(1, 4));
    if (waited > 1) printf("%g: site %d, %g\n", sclock(), site, waited);
    if (mishap != "" && site == 7 && sclock() >= 40) error("closed");
    if (mishap == "loop" && site == 0 && sclock() >= 50) for (long turns = 0; turns >= 0;) turns = turns % 7 + 1;
    if (sent_on > 0 && next && bernoulli(sent_on)) {
      hold(5);
      invoke next with arrival;
    }
  }

  entity site { ename pool, ename next, int number } {
    prehandler mtype(arrival) new visitor{pool, next, number};
    for (int i = 0; i < 1500; i++) {
      hold(urand(1, 3));
      new visitor{pool, next, number};
    }
  }

  entity driver {} {
    ename pool, next;
    for (int i = 0; i < count; i++) {
      if (i % sharing == 0) pool = new resource_pool{"", 2 * sharing};
      next = pinned ? new site{pool, next, i} at i : new site{pool, next, i};
    }
  }
)";

TEST_CASE("regions run apart, and print the same") {
  const Model model = Model::from_text(sites);
  const auto stats_of = [&](const Words& options) {
    Stats stats;
    model.run(options, stats);
    return stats;
  };
  const Words conditional{"--protocol", "conditional", "--threads", "2"};
  std::vector<Model::Layout> layouts{{{}, {"--disable", "regions"}}, {{}, conditional + Words{"--check-lookahead"}}};
  for (const std::string& protocol : parallel_protocols())
    layouts.push_back({{}, {"--protocol", protocol, "--threads", "3"}});

  {
    INFO("independent ones take turns in a sequential run");
    CHECK(stats_of({})["parts"] == 12);
    CHECK(stats_of(params({"count=24", "sharing=3"}))["parts"] == 8);
    CHECK_FALSE(stats_of(params({"sent_on=0.1"})).figures.contains("parts"));
    for (const Words& options : {Words{"--disable", "regions"}, {"--memory-limit=40M"}, {"--records=tables/"}})
      CHECK_FALSE(stats_of(options).figures.contains("parts"));
    CHECK_FALSE(model.run_in(layouts).out.empty());
    model.run_in(layouts, {"--until", "77"});
  }
  {
    INFO("an error ends them all, even one that has got into an endless loop after it");
    for (const char* mishap : {"mishap=error", "mishap=loop"})
      CHECK(model.run_in(layouts, params({mishap})).status == 3);
  }
  {
    INFO("the hold before a visitor goes on is the lookahead");
    const Stats stats = stats_of(conditional + params({"sent_on=0.1"}));
    CHECK(stats["rounds"] < stats["end_time"] / 4);
    CHECK(stats["remote_events"] > 0);
    CHECK(stats["remote_events"] < 0.01 * stats["events"]);
    CHECK(stats["workers/0/events"] == Approx(stats["events"] / 2).epsilon(0.2));
    if (has_mpi()) layouts.push_back({mpirun(2), {"--protocol", "conditional", "--threads", "2"}});
    model.run_in(layouts, params({"sent_on=0.1", "sharing=2"}));
    model.run_everywhere(params({"sent_on=0.1", "count=4"}) + Words{"--until", "60"});
  }
  {
    INFO("a placement file keeps them too");
    REQUIRE(model.run(params({"sent_on=0.1"}) + Words{"--threads", "2", "--write-placement", "measured"}).status == 0);
    const Stats stats = stats_of(conditional + params({"sent_on=0.1"}) + Words{"--placement", "measured"});
    CHECK(stats["remote_events"] < 0.01 * stats["events"]);
  }
  {
    INFO("'at' is obeyed, though it splits them");
    const Words split = params({"sharing=12", "pinned=true"}) + Words{"--until", "60"};
    CHECK(stats_of(conditional + split)["remote_events"] > 500);
    model.run_in(layouts, split);
  }
  {
    INFO("one region runs sequentially, unless its placement is given");
    for (const std::string& protocol : parallel_protocols() + Words{"auto", "conservative", "optimistic"}) {
      CHECK(stats_of(params({"sharing=12"}) + Words{"--protocol", protocol, "--threads", "2"}).protocol ==
            "sequential");
      CHECK_THAT(model.folder().read("stats.json"), Catch::Contains(R"("reason": "the model is one region)"));
    }
    const Words given{"--placement", "block", "--until", "20"};
    CHECK(stats_of(conditional + params({"sharing=12"}) + given).protocol == "conditional");
  }
}

TEST_CASE("regions that report to their creator, or to anyone with no delay, stay in step") {
  const Model model = Model::from_text(R"(
    #include <sim/resources.sim>
    param string route = "";
    message done { int line; };
    ename sink;
    entity job { ename pool, ename boss, int line } {
      use(pool, 1, expon(1));
      if (route == "boss") invoke boss with done{line} after 5;
      if (route == "sink") invoke sink with done{line};
    }
    entity line { ename pool, ename boss, int number } {
      for (int i = 0; i < 3000; i++) {
        hold(expon(2));
        new job{pool, boss, number};
        if (route == "near" && i == 50) new job{pool, boss, number} near pool;
      }
    }
    entity counter {} {
      double sum;
      prehandler mtype(done) sum = sum * 0.999 + sclock() + msg.done.line;
      finalize { report("at the sink", sum); }
    }
    entity driver {} {
      double sum;
      prehandler mtype(done) sum = sum * 0.999 + sclock() + msg.done.line;
      for (int i = 0; i < 4; i++) new line{new resource_pool{"", 1}, self, i};
      for (int i = 4; i < 8; i++) new line{new resource_pool{"", 2}, self, i};
      sink = new counter{};
      finalize { report("at the boss", sum); }
    })");
  std::vector<Model::Layout> layouts{{{}, {"--disable", "regions,drafts"}}};
  for (const std::string protocol : {"conditional", "null-message", "cct"})
    layouts.push_back({{}, {"--protocol", protocol, "--threads", "2"}});
  CHECK(model.run_in(layouts, params({"route=boss"})).result("at the boss") > 0);
  CHECK(model.run_in(layouts, params({"route=sink"})).result("at the sink") > 0);
  CHECK_THAT(model.run_in(layouts, params({"route=near"})).err, Catch::Contains("'near' takes only 'self'"));
}

std::string analysis_of(const std::string& use_of_pool) {
  const Folder folder;
  const std::string text = R"(
    #include <sim/resources.sim>
    struct parcel { vector<ename> names; };
    message gift { parcel inside; };
    vector<ename> table;
    void overwrite(ename& name, ename other) { name = other; }
    entity user { ename pool, ename other } {
      parcel box = {{pool}};
      invoke other with gift{box} after 1;
      wait until mtype(gift);
      ename chosen = pool;
      )" + use_of_pool + R"(
      for (;;) use(chosen, 1, expon(1));
    }
    entity driver {} {
      table.push_back(new resource_pool{"", 1});
      new user{table[0], new user{table[0], self}};
    })";
  const Outcome outcome = folder.simc({"analyze", folder.write("m.sim", text), "--no-setup"});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

TEST_CASE("analyze shows regions only where no ename from elsewhere can be asked") {
  CHECK_THAT(analysis_of("chosen = new resource_pool{\"\", 1};"),
             Catch::Contains("Regions are made of: resource_pool, user\n") && !Catch::Contains("Cycle"));
  for (const char* leak : {"chosen = table[0];", "chosen = entities(resource_pool)[0];", "overwrite(chosen, table[0]);",
                           "chosen = msg.gift.inside.names[0];", "chosen = new resource_pool{\"\", 1} at 1;",
                           "map<ename, int> seen = {{table[0], 1}}; for (ename key : seen) chosen = key;"}) {
    INFO(leak);
    CHECK_THAT(analysis_of(leak), !Catch::Contains("Regions") && Catch::Contains("the library's parts answer"));
  }
}

}  // namespace
}  // namespace test
