// Scenarios, precision and the report, on an M/M/1 queue whose true figures are known.
#include <catch2/catch.hpp>
#include <cmath>

#include "runtime/experiments/moments.h"
#include "runtime/model/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;

// The mean stay is 1 / (1 / service - 1). 'batch' gives each point of a sweep other random numbers.
constexpr const char* one_server = R"(
  #include <sim/resources.sim>
  param double service = 0.5;
  param double closing = 420;
  param int backlog = 0;
  param int batch = 0;
  entity customer { ename server, double work } { observe("stay", use(server, 1, work) + work); }
  entity source { ename server } {
    for (int i = 0; i < backlog; i++) new customer{server, service};
    for (;;) {
      hold(expon(1));
      new customer{server, expon(service)};
    }
  }
  entity idler {} {}
  entity driver {} {
    maxclock(closing);
    ename server = new resource_pool{"server", 1};
    for (int i = 0; i < batch; i++) new idler{};
    new source{server};
    finalize { report("mood", "fine"); }
  }
)";

// The rows of a table, each without its first two words.
std::vector<Words> rows_of(const std::string& table) {
  std::vector<Words> rows;
  for (const std::string& line : sim::split(table, '\n')) {
    Words words = sim::split(line, ' ');
    std::erase(words, "");
    if (words.size() > 2 && words[0] != "result") rows.emplace_back(words.begin() + 2, words.end());
  }
  return rows;
}

std::vector<double> last_results(const std::string& csv, std::size_t from_end) {
  std::vector<double> values;
  const Words lines = sim::split(csv, '\n');
  for (std::size_t line = 1; line + 1 < lines.size(); ++line) {
    const Words cells = sim::split(lines[line], ',');
    values.push_back(std::stod(cells[cells.size() - 1 - from_end]));
  }
  return values;
}

constexpr std::size_t stay_mean_from_end = 3;

// Of 200 intervals, fewer than 178 or all cover by chance about once in 4,000 times; and the seeds are fixed.
void check_coverage(const Model& model) {
  const Words batches{"--sweep", "batch=1:200", "--warm-up", "20", "--show", "stay mean"};
  const auto covers = [](const std::string& mean, const std::string& half_width, double truth) {
    return std::fabs(std::stod(mean) - truth) <= std::stod(half_width) ? 1 : 0;
  };
  int means = 0;
  int differences = 0;
  double narrowing = 0;
  for (const Words& row : rows_of(model.run(batches + Words{"--scenarios", "s.toml", "--replications", "10"}).out)) {
    REQUIRE(row.size() == 7);
    if (row[0] == "today") means += covers(row[3], row[4], 1);
    if (row[0] != "faster") continue;
    differences += covers(row[5], row[6], 0.45 / 0.55 - 1);
    narrowing += std::stod(row[6]) / std::stod(row[4]) / 200;
  }
  int precise = 0;
  for (const Words& row : rows_of(model.run(batches + Words{"--precision", "stay mean=5%"}).out))
    precise += covers(row[2], row[3], 1);
  for (const int covered : {means, differences, precise}) CHECK((covered >= 178 && covered < 200));
  CHECK(narrowing < 0.6);
}

void check_scenarios(const Model& model) {
  const Words options{"--scenarios", "s.toml", "--replications", "5", "--results", "r.csv", "--show", "stay m?an"};
  const Outcome outcome = model.run(options + params({"service=0.5", "closing=50"}));
  CHECK_THAT(outcome.out, Catch::StartsWith("result     scenario  runs"));
  const std::string csv = model.folder().read("r.csv");
  CHECK_THAT(csv, Catch::StartsWith("run,seed,status,scenario,service,") && Contains("\n6,1,ok,faster,0.45,50,"));
  const std::vector<double> stays = last_results(csv, stay_mean_from_end);
  double sum = 0;
  double squares = 0;
  for (std::size_t seed = 0; seed < 5; ++seed) {
    sum += stays[5 + seed] - stays[seed];
    squares += std::pow(stays[5 + seed] - stays[seed], 2);
  }
  const std::vector<Words> rows = rows_of(outcome.out);
  REQUIRE(rows.size() == 2);
  CHECK(rows[0][4] == "-");
  CHECK(std::stod(rows[1][4]) == Approx(sum / 5).epsilon(1e-5));
  CHECK(std::stod(rows[1][5]) == Approx(2.77645 * std::sqrt((squares - sum * sum / 5) / 20)).epsilon(1e-3));

  for (const auto& [text, complaint] : std::map<std::string, std::string>{
           {"service = 1", "has no scenario"},
           {"[a]\nservis = 1", "bad.toml:2: there is no parameter 'servis' (did you mean 'service'?)"},
           {"[a]\nbacklog = 0.5", "takes a whole number"},
           {"[two nurses]", "in quotes, as in"},
           {"[rate1.5]", "a name with a dot in quotes"},
           {"[[a]]", "single brackets"},
           {"[a]\n[a]", "bad.toml:2: this is not TOML"},
           {"[a]\nbatch = 1", "both swept and set by the scenario 'a'"}}) {
    model.folder().write("bad.toml", text);
    const Outcome refused = model.run({"--scenarios", "bad.toml", "--sweep", "batch=1"});
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains(complaint));
  }
}

void check_precision(const Model& model) {
  const Words options{"--precision", "stay mean=3%", "--results", "r.csv"};
  CHECK(model.run(options).err.empty());
  const std::vector<double> stays = last_results(model.folder().read("r.csv"), stay_mean_from_end);
  CHECK(stays.size() > 30);
  for (std::size_t count = 10; count <= stays.size(); ++count) {
    const sim::Moments moments({stays.data(), count});
    CHECK((moments.half_width() <= 0.03 * moments.mean) == (count == stays.size()));
  }

  const Words study = options + Words{"--scenarios", "s.toml", "--sweep", "closing=200,400"};
  const Outcome expected = model.run(study + Words{"--threads", "1"});
  const std::string csv = model.folder().read("r.csv");
  std::vector<Model::Layout> layouts{{{}, {"--threads", "5"}}};
  if (has_mpi()) layouts.push_back({mpirun(3), {"--threads", "1", "--checkpoint", "saved"}});
  if (has_mpi()) layouts.push_back({{}, {"--resume", "saved"}});
  for (const Model::Layout& layout : layouts) {
    model.folder().write("r.csv", "");
    CHECK(model.folder().execute(layout.launcher + Words{"./model"} + study + layout.options).out == expected.out);
    CHECK(model.folder().read("r.csv") == csv);
  }

  CHECK(rows_of(model.run({"--precision", "stay mean=90%", "--show", "stay mean"}).out)[0][0] == "10");
  const Outcome capped = model.run({"--precision", "stay mean=0.1%", "--replications", "12", "--show", "stay mean"});
  CHECK(capped.status == 0);
  CHECK(rows_of(capped.out)[0][0] == "12");
  CHECK_THAT(capped.err, Contains("'stay mean' is not within 0.1% after 12 runs: it is within"));
  for (const auto& [words, complaint] : std::map<Words, std::string>{
           {{"--precision", "stay meen=5%"}, "which none of the first runs has reported (did you mean 'stay mean'?)"},
           {{"--precision", "mood=5%"}, "is text"},
           {{"--precision", "stay mean=0.05"}, "a percentage above 0"},
           {{"--precision", "stay mean=5%", "--replications", "9"}, "at least 10 runs"},
           {{"--show", "stay"}, "--show is for an experiment's table"}}) {
    const Outcome refused = model.run(words);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains(complaint));
  }
}

void check_showing(const Model& model) {
  const Words options{"--replications", "2", "--results", "r.csv"};
  CHECK(rows_of(model.run(options + Words{"--show", "stay", "--show", "*served"}).out).size() == 6);
  CHECK_THAT(model.folder().read("r.csv"), Contains("server utilisation"));
  const Outcome mistaken = model.run(options + Words{"--show", "stay meen"});
  CHECK_THAT(mistaken.err, Contains("matches no result (did you mean 'stay mean'?)"));
  CHECK(mistaken.out == model.run(options).out);
}

// A backlog of 100 takes 100 to work off.
void check_report(const Model& model) {
  const auto page_of = [&](const Words& options) {
    CHECK(model.run(options + Words{"--report", "page.html"}).status == 0);
    return model.folder().read("page.html");
  };
  const Words study{"--scenarios", "s.toml", "--replications", "20", "-p", "closing=1000", "-p", "backlog=100"};
  const std::string page = page_of(study);
  const std::string lead = "suggest --warm-up ";
  REQUIRE_THAT(page, Contains(lead) && Contains("Differences from &#39;today&#39;") && Contains("the mean of 20 runs"));
  const double advised = std::stod(page.substr(page.find(lead) + lead.size()));
  CHECK((advised >= 90 && advised <= 200));
  CHECK_THAT(page, Contains(R"(<td class="text">server</td><td class="text">faster</td>)") && !Contains("__"));
  CHECK_THAT(page_of({"--replications", "5", "-p", "service=2"}), Contains("not settle in the first half"));
  CHECK_THAT(page_of({"--profile"}), Contains("<th>utilisation</th>") && !Contains("server served") && !Contains("__"));
}

TEST_CASE("a precision is reached when failed runs are done again, and is not claimed for a result that stays 0") {
  const Model model = Model::from_text(R"(
    param double scale = 1;
    entity driver {} {
      if (bernoulli(0.1)) for (int i = 0; i < 100; i++) hold(0);
      report("x[1] mean", scale * (1 + expon(1)));
      report("never", 0);
    })");
  const Words study{"--sweep", "scale=1,2", "--precision", "x[1] mean=10%", "--show", "x[1]*"};
  const Outcome whole = model.run(study);
  CHECK_THAT(whole.out, Contains("x[1] mean") && !Contains("never"));
  CHECK(model.run(study + Words{"--checkpoint", "saved", "--max-steps", "50"}).status == 3);
  for (int again = 0; again < 2; ++again) CHECK(model.run(study + Words{"--resume", "saved"}).out == whole.out);
  CHECK_THAT(model.run({"--precision", "never=5%"}).err, Contains("after 10 runs: it was 0 in them all"));
}

TEST_CASE("a study's intervals cover the truth, and it stops, compares and advises as it says") {
  const Model model = Model::from_text(one_server);
  model.folder().write("s.toml", "[today]\n[faster]\nservice = 0.45\n");
  check_coverage(model);
  check_scenarios(model);
  check_precision(model);
  check_showing(model);
  check_report(model);
}

}  // namespace
}  // namespace test
