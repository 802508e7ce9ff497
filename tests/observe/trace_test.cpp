#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;
using Catch::StartsWith;

std::string trace_of(const Model& model, const Words& options, const std::string& file = "trace.txt") {
  const Outcome outcome = model.run(Words{"--trace", file} + options);
  CHECK(outcome.err.empty());
  CHECK(outcome.status == 0);
  return model.folder().read(file);
}

void check_filters(const Model& office) {
  CHECK(trace_of(office, {"--trace-entity", "matcher", "--trace-time", "2:"}) ==
        "2 step 0: matcher#2 gets left{key = 3} from driver\n"
        "6 step 0: matcher#2 times out\n");
  CHECK(trace_of(office, {"--trace-entity", "#2,driver", "--trace-time", "7:20"}) ==
        "7 step 0: driver gets done{size = 1} from #1\n"
        "  prints \"done 1\\n\"\n"
        "15 step 0: driver gets done{size = 4} from #1\n"
        "  prints \"done 4\\n\"\n"
        "20 step 0: #2, which has ended, gets left{key = 1} from driver\n");
  CHECK(trace_of(office, {"--trace-entity", "desk#1", "--trace-type", "start,bill", "--trace-type", "ping"}) ==
        "0 step 1: desk#1 starts with {boss = driver} from driver\n"
        "2 step 0: desk#1 gets bill{} from driver\n"
        "4 step 0: desk#1 gets ping{} from driver\n");
  CHECK(trace_of(office, {"--trace-type", "timeout", "--trace-time", "6"}) ==
        "6 step 0: desk#1 times out\n"
        "6 step 0: matcher#2 times out\n");
  CHECK_THAT(trace_of(office, {"--trace-entity", "desk", "--trace-time", "15:"}), Contains("wrap-up: desk#1 prints"));
}

void check_following(const Model& office) {
  // The job waits in the buffer, behind one that is taken before it.
  const std::string start =
      "2.5 step 0: desk#1 gets job{size = 1} from driver  [depth 0]\n"
      "5 step 0: desk#1 times out  [depth 0]\n"
      "  takes the job that came at 2.5\n";
  const std::string second =
      "6 step 0: driver gets done{size = 2} from #1  [depth 1]\n"
      "  prints \"done 2\\n\"\n"
      "6 step 0: desk#1 times out  [depth 1]\n";
  const std::string third =
      "7 step 0: driver gets done{size = 1} from #1  [depth 2]\n"
      "  prints \"done 1\\n\"\n";
  const Words follow{"--trace-follow", "job{size = 1}"};
  CHECK(trace_of(office, follow) == start + second + third);
  CHECK(trace_of(office, follow + Words{"--trace-depth", "1"}) == start + second);
  CHECK(trace_of(office, follow + Words{"--trace-depth", "0"}) == start);
  CHECK(trace_of(office, follow + Words{"--trace-type", "done", "--trace-time", ":7"}).ends_with(third));
  CHECK_THAT(trace_of(office, {"--trace-follow", "5 step 0"}), StartsWith("5 step 0: desk#1 times out  [depth 0]\n"));
  CHECK_THAT(trace_of(office, {"--trace-follow", "driver starts", "--trace-depth", "1"}),
             Contains("10 step 0: desk#1 gets job{size = 4} from driver  [depth 1]\n") && !Contains("[depth 2]"));
  CHECK_THAT(office.run({"--trace", "t", "--trace-follow", "size = 77"}).err, Contains("warning: the trace is empty"));
}

void check_statement(const Model& office) {
  const Words window{"--trace-entity", "desk", "--trace-time", "3:5"};
  const std::string first_level =
      "3 step 0: desk#1 times out\n"  // it takes a job, but has served none
      "4 step 0: desk#1 gets ping{} from driver\n"
      "  handles ping{}\n"
      "5 step 0: desk#1 times out\n"
      "  takes job{size = 1}\n";
  CHECK(trace_of(office, window + params({"level=1"})) == first_level);
  CHECK(trace_of(office, window + params({"level=2"}) + Words{"--trace-level", "1"}) == first_level);
  CHECK_THAT(trace_of(office, params({"level=2"})),
             Contains("  takes job{size = 4}\n    boss = driver\n    served = 2\n    busy = {level_ = 0, "));
  CHECK_THAT(trace_of(office, {}), !Contains("takes") && !Contains("handles"));
  CHECK(office.run(params({"level=2"})).out == office.run().out);
}

// A viewer ties each end of an arrow to the slice that is open there, and refuses slices that overlap in part.
void check_perfetto(const Model& office) {
  const nlohmann::json entries = nlohmann::json::parse(trace_of(office, {}, "trace.json")).at("traceEvents");
  std::map<int, std::string> threads;
  std::map<std::pair<int, double>, nlohmann::json> slices;
  std::map<int, std::vector<std::string>> arrows;
  Words holds;
  for (const nlohmann::json& entry : entries) {
    const std::pair<int, double> place{entry.at("tid"), entry.at("ts")};
    if (entry["name"] == "thread_name") threads[place.first] = entry.at("args").at("name");
    if (entry["ph"] == "X") CHECK(slices.emplace(place, entry).second);
    if (entry["name"] == "hold" || entry["name"] == "wait") {
      holds.push_back(threads.at(place.first) + " " + entry["name"].get<std::string>() + " " +
                      std::to_string(std::lround(entry.at("dur").get<double>() / 1e6)));
    }
    if (entry["ph"] == "s" || (entry["ph"] == "f" && entry.at("bp") == "e"))
      arrows[entry.at("id")].push_back(slices.at(place).at("args").at("event"));
  }
  CHECK(holds == Words{"desk#1 hold 3", "desk#1 hold 2", "desk#1 hold 1", "matcher#2 wait 4", "desk#1 hold 4"});
  CHECK(arrows.size() == 17);  // 2 starts and 15 messages
  CHECK(arrows[1] ==
        Words{"0 step 0: driver starts with {}", "0 step 1: desk#1 starts with {boss = driver} from driver"});
  CHECK(arrows[16] == Words{"14 step 0: desk#1 times out", "15 step 0: driver gets done{size = 4} from #1"});
  for (const auto& [place, slice] : slices) {
    const double end = place.second + slice.at("dur").get<double>();
    for (auto inner = slices.upper_bound(place); inner != slices.lower_bound({place.first, end}); ++inner)
      CHECK(inner->first.second + inner->second.at("dur").get<double>() <= end);
  }

  CHECK_THAT(trace_of(office, {"--trace-unit", "us", "--trace-time", "10"}, "one.json"),
             Contains(R"("ts": 10.000,)") && !Contains(R"("ph": "s")"));
  CHECK(office.run({"--trace", "failed.json", "-p", "fails=true"}).status == 3);
  CHECK(nlohmann::json::accept(office.folder().read("failed.json")));
  CHECK(nlohmann::json::accept(trace_of(office, params({"title=\"\\\xff\x01"}), "odd.json")));
  CHECK(nlohmann::json::parse(trace_of(office, {"--trace-time", "99:"}, "none.json")).at("traceEvents").empty());
}

void check_refusals(const Model& office) {
  const auto refusal = [&](const Words& options) {
    const Outcome outcome = office.run(options);
    CHECK(outcome.status == 2);
    return outcome.err;
  };
  const Words traced{"--trace", "t"};
  CHECK_THAT(refusal({"--trace-type", "job"}), Contains("--trace-type needs --trace FILE"));
  CHECK_THAT(refusal(traced + Words{"--trace-entity", "dsek#1"}), Contains("did you mean 'desk'?"));
  CHECK_THAT(refusal(traced + Words{"--trace-entity", "desk#one"}), Contains("such as server#3"));
  CHECK_THAT(refusal(traced + Words{"--trace-type", "jobs"}), Contains("did you mean 'job'?"));
  CHECK_THAT(refusal(traced + Words{"--trace-time", "5:3"}), Contains("FROM <= TO"));
  CHECK_THAT(refusal(traced + Words{"--trace-depth", "2"}), Contains("needs --trace-follow"));
  CHECK_THAT(refusal(traced + Words{"--trace-level", "3"}), Contains("0, 1 or 2"));
  CHECK_THAT(refusal(traced + Words{"--trace-unit", "h"}), Contains("ns, us, ms or s"));
  CHECK_THAT(refusal({"--profile", "--replications", "2"}), Contains("--profile is for a single run"));
}

}  // namespace

TEST_CASE("a trace can be filtered, follow a message, show what is taken, and be written for Perfetto") {
  const Model office = Model::from_file("tests/observe/data/office.sim");
  check_filters(office);
  check_following(office);
  check_statement(office);
  check_perfetto(office);
  check_refusals(office);
}

TEST_CASE("the condition of a trace statement has no side effects, and only variables that last") {
  const Folder folder;
  folder.write("model.sim", "void watch(int n) { trace 1 when n > 0; }\nentity driver {} { watch(1); }");
  CHECK_THAT(folder.simc({"check", "model.sim"}).err, Contains("model.sim:1:34: error") && Contains("'n' may be gone"));
  folder.write("model.sim", "entity driver {} { vector<int> v(2); for (int& x : v) trace 1 when x > 0; }");
  CHECK_THAT(folder.simc({"check", "model.sim"}).err, Contains("'x' may be gone"));
  folder.write("model.sim", "entity driver {} { trace 1 when bernoulli(0.5); }");
  CHECK_THAT(folder.simc({"check", "model.sim"}).err, Contains("the condition of a trace cannot draw a random number"));
}

TEST_CASE("traces, profiles and charts are the same under every protocol and over ranks") {
  const Model network = Model::from_file("tests/observe/data/network.sim");
  const auto all_seen = [&](const Words& options, const Words& launcher) {
    Stats stats;
    const auto run = [&](const Words& seeing) { return network.run(options + seeing, stats, launcher).err; };
    const std::string profile = run({"--profile", "--trace", "all.json", "--report", "page.html"});
    const std::string page = network.folder().read("page.html");
    Words seen{profile, network.folder().read("all.json"),
               page.substr(page.find("<h2>Results"), page.find("<h2>Workers") - page.find("<h2>Results"))};
    run({"--trace", "followed.txt", "--trace-follow", "gets job", "--trace-time", "1:", "--trace-depth", "12"});
    seen.push_back(network.folder().read("followed.txt"));
    if (!launcher.empty()) return seen;
    // These two leave late messages their short cuts.
    for (const char* file : {"some.txt", "some.json"}) {
      run({"--trace", file, "--trace-entity", "station,relay", "--trace-time", "2:"});
      seen.push_back(network.folder().read(file));
    }
    return seen;
  };
  const Words expected = all_seen({}, {});
  CHECK_THAT(expected[0], Contains("network.sim:25  station  job          147"));
  CHECK_THAT(expected[2], Contains("Levels over time"));
  CHECK_THAT(expected[3], Contains("[depth 12]") && Contains("takes the job that came at"));
  CHECK_THAT(expected[4], Contains("  handles ask{") && Contains("    seen = 18\n") && Contains("  takes job{"));

  const auto check_same = [&](const Words& options, const Words& launcher) {
    INFO(Catch::Detail::stringify(launcher + options));
    const Words found = all_seen(options, launcher);
    for (std::size_t index = 0; index < found.size(); ++index) CHECK((found[index] == expected[index]));
  };
  for (const std::string& protocol : parallel_protocols())
    check_same({"--protocol", protocol, "--threads", "3", "--placement", "round-robin"}, {});
  for (const char* seed : {"1", "2", "3"})
    check_same({"--protocol", "time-warp", "--threads", seed, "--force-rollbacks", seed}, {});
  if (!has_mpi()) return;
  check_same({"--protocol", "conditional", "--threads", "1"}, mpirun(3));
  check_same({"--protocol", "time-warp", "--threads", "2", "--force-rollbacks", "4"}, mpirun(2));
}

}  // namespace test
