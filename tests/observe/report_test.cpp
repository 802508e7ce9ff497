#include <catch2/catch.hpp>
#include <utility>

#include "runtime/observe/charts.h"
#include "runtime/report/plot.h"
#include "tests/support/browser.h"

namespace test {
namespace {

using Catch::Contains;

long occurrences(const std::string& text, const std::string& part) {
  long count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE("a report has the run's results, charts, topology and workers, and keeps the model's text as text") {
  const Model office = Model::from_file("tests/observe/data/office.sim");
  const Words options = params({"title=\"><script>alert(1)</script><img src=x>&lt;"});
  const Outcome outcome =
      office.run(options + Words{"--report", "run.html", "--profile", "--protocol", "time-warp", "--threads", "2"});
  CHECK(outcome.out == office.run(options).out);
  const std::string page = rendered(office.folder(), "run.html");
  CHECK_THAT(page, Contains("<figcaption>\"&gt;&lt;script&gt;alert(1)&lt;/script&gt;&lt;img src=x&gt;&amp;lt;<"));
  CHECK_THAT(office.folder().read("run.html"), !Contains("<script") && !Contains("<img") && !Contains("://"));
  CHECK_THAT(page, Contains("<b>23</b>events") && Contains(">busy mean</td><td>0.466667<"));
  CHECK_THAT(page, Contains("<title>0 to 2: 1</title>") && Contains("3 observations, 1 at or above 4"));
  // From 0 to 15 across, the desk is busy from 3 to 6 and from 10 to 14.
  CHECK_THAT(page, Contains(R"(class="line c0" d="M17,156 78,156 78,10 139,10 139,156 220.3,156 220.3,10 301.7,10 )"));
  CHECK_THAT(page, Contains(">done \u2265 1</text>") && Contains("on 2 workers") && Contains(" committed</title>"));
  CHECK_THAT(page, Contains("<h2>Critical path</h2>"));
  CHECK(occurrences(page, "<svg") == 4);

  CHECK(office.run({"--report", "failed.html", "-p", "fails=true"}).status == 3);
  CHECK_THAT(office.folder().read("failed.html"), Contains("asked to fail") && Contains("has no results"));
  CHECK_THAT(office.run({"--report", "no/such/folder.html"}).err, Contains("cannot write 'no/such/folder.html'"));
}

TEST_CASE("an experiment's report has a curve with intervals for each result, and the lookahead that was given") {
  const Model model = Model::from_text(R"(
    param double delay = 1;
    param int scale = 1;
    param string mode = "a";
    message ball;
    entity wall {} { for (;;) wait until mtype(ball) invoke msg.ball.sender with ball after delay; }
    entity driver {} {
      invoke new wall{} with ball;
      finalize { report("draw", scale * uniform(1, 2)); report("mode", mode); report("lost", INFINITY); }
      wait until mtype(ball) ;
    })");
  const auto page_of = [&](const Words& options) {
    CHECK(model.run(options + Words{"--report", "page.html"}).status == 0);
    return model.folder().read("page.html");
  };
  const Words sweep{"--sweep", "mode=<a>,b", "--sweep", "scale=1:3", "--replications", "2", "-p", "delay=0.25"};
  const std::string page = page_of(sweep);
  CHECK(occurrences(page, "line interval c0") == 3);
  CHECK(occurrences(page, "line interval c1") == 3);
  CHECK_THAT(page, Contains("mode = &#60;a&#62;") && !Contains("<a>") && Contains("<b>12</b>runs"));
  CHECK_THAT(page, Contains("about run 1 (mode=&#60;a&#62;, scale=1, seed 1)") && Contains("ball \u2265 0.25<"));
  CHECK(page_of(sweep + Words{"--threads", "1"}) == page);
  CHECK(occurrences(page_of({"--replications", "5"}), "<circle") == 5);
}

TEST_CASE("a level's history stays short, and keeps its integral and its extremes") {
  sim::LevelHistory history;
  constexpr int steps = 100'000;
  for (int step = 0; step < steps; ++step) history.add(step, step + 1, step == 777 ? 50 : step % 4);
  double integral = 0;
  double most = 0;
  double reached = 0;
  for (const sim::LevelHistory::Span& span : history.spans()) {
    CHECK(std::exchange(reached, span.to) == span.from);
    integral += span.mean * (span.to - span.from);
    most = std::max(most, span.most);
  }
  CHECK((history.spans().size() >= 50 && history.spans().size() <= 200));
  CHECK(reached == steps);
  CHECK(integral == Approx(1.5 * steps + 49).epsilon(1e-9));
  CHECK(most == 50);
}

TEST_CASE("a plot has finite coordinates and a few ticks for any range") {
  const double huge = std::numeric_limits<double>::max();
  for (const auto& [low, high] : std::vector<std::pair<double, double>>{
           {0, 0}, {5, 5}, {-huge, huge}, {huge, huge}, {0, 5e-324}, {1e15, 1e15 + 1}, {-3e-9, -1e-9}, {1, 0}}) {
    sim::Plot plot({.low = low, .high = high}, {.low = low, .high = high});
    plot.line({{low, low}, {high, high}}, 0);
    const std::string drawing = plot.drawing("");
    INFO(drawing);
    CHECK_THAT(drawing, !Contains("NaN") && !Contains("Inf"));
    CHECK((occurrences(drawing, "<text") >= 3 && occurrences(drawing, "<text") <= 16));
  }
}

}  // namespace test
