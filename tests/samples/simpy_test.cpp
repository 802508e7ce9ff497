// The samples against their SimPy versions in simpy/.
#include <catch2/catch.hpp>
#include <cmath>

#include "runtime/model/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

// Debian's own Python is the one that sees Debian's SimPy.
Outcome run_simpy(const std::string& sample, const Words& settings) {
  const std::string program = project_file("tests/samples/simpy/" + sample + ".py");
  Outcome outcome = Folder().execute(Words{"/usr/bin/python3", "-B", program} + settings);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome;
}

Words events_of(const Outcome& outcome) {
  Words lines = sim::split(outcome.out, '\n');
  std::erase_if(lines, [](const std::string& line) { return line.empty() || line.find(" = ") != std::string::npos; });
  return lines;
}

// The times are chosen so that no two causes meet at one instant, where SimPy has an order of its own.
void check_event_for_event(const std::string& sample, const Words& times) {
  const Outcome ours =
      Model::from_file("samples/" + sample + ".sim").run(params(times + Words{"is_random=false", "logs=true"}));
  const Words expected = events_of(run_simpy(sample, times + Words{"is_random=0", "logs=1"}));
  CHECK(expected.size() > 1000);
  CHECK(events_of(ours) == expected);
}

// Twelve runs on each side give the difference of the means a standard error.
void check_means(const std::string& sample, const Words& settings, const Words& results) {
  constexpr int count = 12;
  const Model model = Model::from_file("samples/" + sample + ".sim");
  std::map<std::string, std::vector<std::pair<double, double>>> figures;
  for (int seed = 1; seed <= count; ++seed) {
    const Outcome ours = model.run(params(settings) + Words{"--seed", std::to_string(seed)});
    const Outcome theirs = run_simpy(sample, settings + Words{"seed=" + std::to_string(seed)});
    for (const std::string& name : results) figures[name].emplace_back(ours.result(name), theirs.result(name));
  }
  for (const auto& [name, pairs] : figures) {
    double level = 0;
    double gap = 0;
    double squares = 0;
    for (const auto& [ours, theirs] : pairs) {
      level += theirs / count;
      gap += (ours - theirs) / count;
      squares += std::pow(ours - theirs, 2);
    }
    const double standard_error = std::sqrt((squares - count * gap * gap) / (count - 1) / count);
    INFO(name);
    CHECK(std::abs(gap) < 4.5 * standard_error);
    CHECK(standard_error < 0.05 * level);
  }
}

TEST_CASE("machine_shop with fixed times does what SimPy does, event for event") {
  check_event_for_event("machine_shop", {"turning=12.0137219", "between_faults=171.3190733", "repairing=23.7713651",
                                         "sharpening=9.1170937", "setting_up=17.2931173", "minutes=5000"});
}

TEST_CASE("factory_line with fixed times does what SimPy does, event for event") {
  check_event_for_event("factory_line", {"pressing=3.9137219", "curing=24.3190733", "moulding=2.1713651",
                                         "fitting=4.4170937", "between_failures=311.2931173", "repairing=61.5519371"});
}

TEST_CASE("emergency, with its changing rates and rota, has the means of its SimPy version") {
  check_means("emergency",
              {"arrivals_file=" + project_file("samples/data/emergency_arrivals.csv"),
               "rota_file=" + project_file("samples/data/emergency_rota.csv"), "days=60"},
              {"left unseen count", "left unseen mean", "urgent wait mean", "routine wait mean"});
}

TEST_CASE("ward has the means of its SimPy version") { check_means("ward", {"days=4000"}, {"turned away mean"}); }

}  // namespace
}  // namespace test
