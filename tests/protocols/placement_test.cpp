#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

// Pairs that talk with no delay. The first two pairs are by far the busiest.
constexpr const char* pairs = R"(
  param int count = 16;
  param bool pinned = false;
  message ask;
  message answer;
  entity clerk {} { for (;;) wait until mtype(ask) invoke msg.ask.sender with answer; }
  entity caller { ename to, int calls } {
    for (int i = 0; i < calls; i++) {
      invoke to with ask;
      wait until mtype(answer);
    }
  }
  entity driver {} {
    for (int i = 0; i < count; i++) pinned ? new clerk{} at 1 : new clerk{};
    for (int i = 0; i < count; i++) new caller{entities(clerk)[i], i < 2 ? 200 : 50 - i};
  }
)";

Stats run_placed(const Model& model, const Words& options) {
  Stats stats;
  model.run(Words{"--protocol", "conditional", "--threads", "2"} + options, stats);
  return stats;
}

TEST_CASE("automatic placement keeps cycles with no delay together, and honours 'at'") {
  const Model model = Model::from_text(pairs);
  const Stats automatic = run_placed(model, {});
  CHECK(automatic["remote_events"] == 0);
  CHECK(automatic["workers/1/events"] > 0.2 * automatic["events"]);
  CHECK(run_placed(model, {"--placement", "block"})["remote_events"] > 1000);
  CHECK(run_placed(model, {"-p", "pinned=true"})["workers/0/events"] == 1);
  CHECK(run_placed(model, {"-p", "pinned=true", "--placement", "round-robin"})["workers/0/events"] > 500);
}

TEST_CASE("a placement file balances the events that a run measured") {
  const Model model = Model::from_text(pairs);
  const Stats before = run_placed(model, {});
  CHECK(before["workers/0/events"] > 0.6 * before["events"]);

  REQUIRE(model.run({"--threads", "2", "--write-placement", "measured"}).status == 0);
  const Stats after = run_placed(model, {"--placement", "measured"});
  CHECK(after["remote_events"] == 0);
  CHECK(after["workers/0/events"] == Approx(after["events"] / 2).epsilon(0.1));
  for (const char* protocol : {"cct", "time-warp"}) {
    REQUIRE(model.run({"--protocol", protocol, "--threads", "2", "--write-placement", "again"}).status == 0);
    CHECK(model.folder().read("again") == model.folder().read("measured"));
  }

  // Format 1, as a person might edit it.
  model.folder().write("edited", "\xEF\xBB\xBFsimc placement 1\r\n\r\n2\tcaller 3  # busy\r\n1 clerk 1 17");
  CHECK(run_placed(model, {"-p", "count=1", "--placement", "edited"})["workers/0/events"] == 1);

  const auto refusal = [&](const std::string& text) {
    model.folder().write("bad", text);
    const Outcome outcome = model.run({"-p", "count=1", "--protocol", "cct", "--placement", "bad"});
    CHECK(outcome.status == 2);
    return outcome.err;
  };
  CHECK_THAT(refusal("1 clerk 0\n"), Catch::Contains("bad:1: a placement file begins with"));
  CHECK_THAT(refusal("simc placement 1\n1 clerk 0\n"), Catch::Contains("without entity 2"));
  CHECK_THAT(refusal("simc placement 1\n1 caller 0\n"), Catch::Contains("bad:2: entity 1 is of type 'clerk'"));
  CHECK_THAT(refusal("simc placement 1\n3 clerk 0\n"), Catch::Contains("set-up made no entity 3"));
  CHECK_THAT(refusal("simc placement 1\n1 clerk one\n"), Catch::Contains("its worker"));
  CHECK_THAT(refusal("simc placement 1\n1 clerk 0\n1 clerk 1\n"), Catch::Contains("placed twice"));
}

TEST_CASE("a placement file and a trace's filters take the names of generic instances") {
  const Model model = Model::from_text(R"(
    message both<A, B> { A first; B second; };
    entity keeper<A, B> {} { wait until mtype(both<A, B>); }
    entity driver {} {
      invoke new keeper<unsigned int, vector<int>>{} with both<unsigned int, vector<int>>{1, {2}};
      invoke new keeper<int, int>{} with both<int, int>{3, 4};
    }
  )");
  REQUIRE(model.run({"--threads", "2", "--write-placement", "measured"}).status == 0);
  CHECK(run_placed(model, {"--placement", "measured"})["events"] == 5);

  // Messages with containers are still pending when the file is refused.
  model.folder().write("bad", "simc placement 1\n1 keeper<int, int> 0\n");
  const Outcome refused = model.run({"--protocol", "cct", "--threads", "2", "--placement", "bad"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("is of type 'keeper<unsigned int, vector<int>>'"));

  REQUIRE(model.run({"--trace", "trace", "--trace-entity", "driver,keeper<int,int>", "--trace-type", "both"}).status ==
          0);
  CHECK(model.folder().read("trace") ==
        "0 step 1: keeper<int, int>#2 gets both<int, int>{first = 3, second = 4} from driver\n");
}

}  // namespace
}  // namespace test
