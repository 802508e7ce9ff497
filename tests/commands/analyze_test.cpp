#include <algorithm>
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "tests/support/model.h"

namespace test {
namespace {

using Json = nlohmann::json;

constexpr const char* model = R"(param double least = 0.25;
message job { ename reply_to; };
message done;
message status;
message level { long served; };
message alarm;
vector<ename> desks;
void serve(double shortest) { hold(shortest + expon(1.0)); }
entity desk { double shortest } {
  long served, history[100];
  for (;;)
    wait until {
      mtype(job) { serve(shortest); history[served++ % 100]++; invoke msg.job.reply_to with done; }
      or mtype(status) invoke msg.status.sender with level{served};
    }
}
entity client {} {
  for (;;) {
    event_id timer = invoke self with alarm after 0;
    cancel(timer);
    invoke desks[urand(0, 2)] with job{self} after least * urand(2, 5);
    wait until { mtype(done); or mtype(alarm); }
  }
}
entity monitor {} {
  for (;;) {
    invoke desks[0] with status;
    wait until mtype(level) hold(expon(1.0));
  }
}
entity driver {} {
  desks = {new desk{1.5}, new desk{2}};
  for (int i = 0; i < 40; i++) new client{};
  new monitor{};
  printf("set-up prints\n");
}
)";

Json find(const Json& list, const std::string& key, const Json& value) {
  const auto found = std::find_if(list.begin(), list.end(), [&](const Json& item) { return item[key] == value; });
  REQUIRE(found != list.end());
  return *found;
}

TEST_CASE("analyze finds topology, lookahead, probes and state sizes") {
  const Folder folder;
  const Outcome outcome = folder.simc({"analyze", folder.write("m.sim", model), "--format", "json"});
  REQUIRE(outcome.status == 0);
  const Json found = Json::parse(outcome.out);

  std::set<std::string> routes;
  for (const Json& route : found["routes"]) {
    routes.insert(route["from"].get<std::string>() + " " + route["message"].get<std::string>() + " " +
                  route["to"].get<std::string>());
  }
  CHECK(routes == std::set<std::string>{"client alarm client", "client job desk", "desk done client",
                                        "desk level monitor", "monitor status desk", "driver new client",
                                        "driver new desk", "driver new monitor"});
  CHECK(find(found["routes"], "message", "job")["lookahead"] == 0.5);
  CHECK(find(found["routes"], "message", "done")["lookahead"] == 1.5);
  CHECK(find(found["routes"], "message", "alarm")["timer"] == true);

  const Json desk = find(found["entities"], "name", "desk");
  CHECK(find(desk["waits"], "line", 8)["runs_ahead"] == true);
  CHECK(find(desk["waits"], "line", 8)["dead_state"] == true);
  CHECK(desk["probes"] == Json::parse(R"([{"message": "status", "declared": false}])"));
  CHECK(desk["state_bytes"].get<double>() == Approx(970).margin(50));
  CHECK(find(find(found["entities"], "name", "client")["waits"], "line", 22)["lookahead"] == 0.5);

  REQUIRE(found["cycles"].size() == 1);
  CHECK(found["cycles"][0]["entities"] == Json{"desk", "monitor"});
  CHECK(found["setup"]["entities"]["client"] == 40);
}

TEST_CASE("analyze tells a person which lines leave a cycle no lookahead, and draws for Graphviz") {
  const Folder folder;
  folder.write("m.sim", model);
  const Outcome text = folder.simc({"analyze", "m.sim", "--no-setup"});
  CHECK_THAT(text.out,
             Catch::Contains("m.sim:14:24: invoke msg.status.sender with level{served}\n    fix: write 'after d'"));
  CHECK_THAT(text.out,
             Catch::Contains("m.sim:27:5: invoke desks[0] with status\n    fix: 'expon(1.0)' may be as small as 0"));
  CHECK_THAT(text.out, Catch::Contains("Recommended: --protocol optimistic"));
  CHECK_THAT(folder.simc({"analyze", "m.sim", "--format", "dot"}).out,
             Catch::Contains(R"("client" -> "desk" [label="job\nlookahead 0.5"];)"));

  const Outcome without_setup = folder.simc({"analyze", "m.sim", "-p", "least=soon"});
  CHECK_THAT(without_setup.err, Catch::Contains("set-up did not run") && Catch::Contains("takes a number"));
  CHECK(without_setup.out == text.out);
}

}  // namespace
}  // namespace test
