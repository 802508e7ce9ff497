// A run that has no observations for a figure stays out of that figure's mean.
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

using Catch::Contains;

// Run n of an experiment observes n - 1 stays, the first run none.
constexpr const char* sparse_stays = R"(
  #include <sim/stats.sim>
  param bool is_open = true;
  entity driver {} {
    tally stays;
    histogram_tally spread = make_histogram(0, 20, 2);
    batch_tally batches;
    for (int i = 1; is_open && i < __seed(); i++) {
      stays.add(10);
      spread.add(10);
      batches.add(10);
      observe("seen", 10);
    }
    observe("always", 1);
    observe("zeal", 1);
    stays.report("stay");
    report("hours", 60 * stays.max() / 600);
    report("total", stays.mean() * stays.count());
    hold(1);
    hold(1);
    spread.report("spread");
    batches.report("batch");
  }
)";

// Run 1 has no stay, and the others have one of 10.
constexpr const char* long_ways = R"(
  #include <sim/stats.sim>
  param double minutes = 2;
  struct summary { double mean; };
  message result { double mean; };
  double kept;
  double mean_of(tally t) { return t.mean(); }
  void fetch(tally t, double& into) { into = t.max(); }
  void tell(string name, double figure) { report(name, figure); }
  entity clerk { double given } {
    wait until mtype(result) report("message", msg.result.mean);
    report("entity", given);
  }
  entity driver {} {
    tally stays;
    if (__seed() > 1) stays.add(10);
    double mean = stays.mean(), fetched, halved = mean, total;
    kept = mean;
    fetch(stays, fetched);
    halved /= minutes;
    total += mean * stays.count();
    summary all = {stays.mean()};
    vector<double> means = {mean}, sorted = {mean};
    means.push_back(fetched);
    sort(sorted);
    map<int, double> by_day;
    by_day[3] = mean;
    printf("%g %g %g %g %g %d\n", mean, fetched + 1, all.mean, means[1], mean_of(stays), mean == 0);
    report("variable", mean);
    report("global", kept);
    report("function", mean_of(stays));
    report("reference", fetched);
    tell("parameter", mean > 100 ? 0 : mean);
    report("halved", halved);
    double negated = -mean;
    report("negated", negated);
    report("field", all.mean);
    for (double each : means) report("element", each);
    report("map", by_day[3]);
    report("excess", round(mean - 4));
    report("total", total);
    report("guarded", stays.count() > 0 ? mean : 0);
    report("sorted", sorted[0]);
    invoke new clerk{mean} with result{mean} after 1;
  }
)";

std::string without_padding(const std::string& table) {
  std::string text;
  for (const char letter : table) {
    if (letter != ' ' || !text.ends_with(' ')) text += letter;
  }
  return text;
}

TEST_CASE("unobserved figures are left out of the table, the results file and the report") {
  const Model model = Model::from_text(sparse_stays);
  const Outcome outcome = model.run({"--replications", "4", "--results", "all.json", "--report", "page.html"});
  const std::string table = without_padding(outcome.out);
  for (const std::string row : {"stay count 4 1.5 ", "stay mean 3 10 0\n", "stay stddev 2 0 0\n", "stay min 3 10 0\n",
                                "hours 3 1 0\n", "total 4 15 ", "spread p90 3 10 0\n", "batch half-width 2 0 0\n",
                                "seen count 4 1.5 ", "seen max 3 10 0\nzeal count 4 1 0\n", "always stddev 0 - -\n"})
    CHECK_THAT(table, Contains("\n" + row));
  CHECK_THAT(table, Contains("leave out runs with no observations, or too few: 1 run for 'stay mean', 'stay min'"));
  CHECK_THAT(model.folder().read("page.html"), Contains("leave out runs with no observations"));
  CHECK_THAT(model.folder().read("all.json"),
             Contains(R"("stay count": 0, "stay mean": null)") && Contains(R"("seen count": 0, "seen mean": null)"));

  const Outcome swept = model.run({"--sweep", "is_open=false,true", "--replications", "2", "--report", "page.html"});
  CHECK_THAT(without_padding(swept.out), Contains("\nseen mean false 0 - -\nseen mean true 1 10 -\n"));
}

TEST_CASE("unobserved figures print as 0 in a single run, and stay unobserved across a checkpoint") {
  const Model model = Model::from_text(sparse_stays);
  const Outcome whole = model.run_everywhere();
  CHECK_THAT(whole.out, Contains("stay mean = 0\n") && Contains("hours = 0\n") && Contains("half-width = inf\n"));
  model.run({"--checkpoint", "saved", "--checkpoint-every", "1"});
  model.run({"--resume", "saved", "--results", "one.csv", "--report", "page.html"});
  CHECK_THAT(model.folder().read("one.csv"), Contains("\n1,1,ok,true,0,,,,,,0,0,,"));
  CHECK_THAT(model.folder().read("page.html"), Contains("too few observations"));
}

TEST_CASE("an unobserved figure is left out however it gets to its report, and is 0 to the model") {
  const Model model = Model::from_text(long_ways);
  const std::string table = without_padding(model.run({"--replications", "4"}).out);
  for (const std::string name : {"variable", "global", "function", "reference", "parameter", "field", "element",
                                 "element #2", "map", "message", "entity"})
    CHECK_THAT(table, Contains("\n" + name + " 3 10 0\n"));
  for (const std::string row :
       {"halved 3 5 0\n", "negated 3 -10 0\n", "excess 3 6 0\n", "total 4 7.5 ", "guarded 4 7.5 ", "sorted 4 7.5 "})
    CHECK_THAT(table, Contains("\n" + row));

  const Outcome alone = model.run_everywhere();
  CHECK_THAT(alone.out,
             Catch::StartsWith("0 1 0 0 0 1\nvariable = 0\n") && Contains("excess = -4\n") && !Contains("nan"));
  CHECK_THAT(model.run({"--trace", "/dev/stdout"}).out, Contains("{mean = 0}") && !Contains("nan"));
}

}  // namespace
}  // namespace test
