#include "runtime/cli/experiment_options.h"

#include <array>

#include "runtime/cli/whole_number.h"
#include "runtime/settings/parameters.h"

namespace sim {

std::span<const ExperimentOption> experiment_options() {
  static constexpr auto all = std::to_array<ExperimentOption>({
      {"--sweep", "NAME=A,B,C", "Run with each value, or with FROM:TO[:STEP]; several make a grid"},
      {"--replications", "N", "Run with this many seeds, from --seed up, and show means with 95% intervals"},
  });
  return all;
}

bool asks_for_experiment(const GivenValues& given) {
  return !given("--replications").empty() || !given("--sweep").empty();
}

Plan read_plan(const GivenValues& given, const Model& model, const RunOptions& options, const char* program,
               std::vector<std::string> shared_options) {
  const std::vector<std::string> counts = given("--replications");
  Plan plan(model, options, program, std::move(shared_options),
            counts.empty() ? 1 : read_count("--replications", counts.back(), 1, Plan::most_runs));
  for (const std::string& word : given("--sweep")) {
    const Assignment sweep = read_assignment(model, "--sweep", word);
    const std::string name = sweep.parameter.name;
    for (const std::string& assignment : given("--param")) {
      if (assignment.starts_with(name + "=")) throw UsageError("'" + name + "' is given to both -p and --sweep");
    }
    plan.add_sweep(sweep.parameter, sweep.text);
  }
  return plan;
}

}  // namespace sim
