#include "runtime/cli/experiment_options.h"

#include <algorithm>
#include <array>

#include "runtime/cli/parameter_file.h"
#include "runtime/cli/whole_number.h"
#include "runtime/experiments/saved_runs.h"
#include "runtime/long_runs/format.h"
#include "runtime/model/text.h"
#include "runtime/settings/parameters.h"

namespace sim {
namespace {

constexpr std::size_t usual_most_replications = 10'000;

// A result's name may have an '=' of its own.
Precision read_precision(const std::string& word) {
  const std::size_t equals = word.rfind('=');
  const bool has_form = equals != std::string::npos && equals != 0 && word.ends_with('%');
  const double percent = has_form ? parse_number(model_string(word.substr(equals + 1, word.size() - equals - 2))) : 0;
  if (!(percent > 0 && percent < infinity))
    throw UsageError("--precision takes a result and a percentage above 0, as in 'mean stay=5%', not '" + word + "'");
  return {word.substr(0, equals), percent / 100};
}

void read_sweeps(const GivenValues& given, Plan& plan) {
  for (const std::string& word : given("--sweep")) {
    const Assignment sweep = read_assignment(plan.model(), "--sweep", word);
    const std::string name = sweep.parameter.name;
    for (const std::string& assignment : given("--param")) {
      if (assignment.starts_with(name + "=")) throw UsageError("'" + name + "' is given to both -p and --sweep");
    }
    plan.add_sweep(sweep.parameter, sweep.text);
  }
}

void read_replications(const GivenValues& given, Plan& plan) {
  std::vector<Precision> precisions;
  for (const std::string& word : given("--precision")) precisions.push_back(read_precision(word));
  const std::vector<std::string> counts = given("--replications");
  std::size_t count = precisions.empty() ? 1 : usual_most_replications;
  if (!counts.empty()) count = read_count("--replications", counts.back(), 1, Plan::most_runs);
  if (!precisions.empty() && count < Plan::fewest_for_precision)
    throw UsageError("--precision needs at least 10 runs, and --replications allows only " + counts.back());
  plan.set_replications(count, std::move(precisions));
}

}  // namespace

std::span<const ExperimentOption> experiment_options() {
  static constexpr auto all = std::to_array<ExperimentOption>({
      {"--sweep", "NAME=A,B,C", "Run with each value, or with FROM:TO[:STEP]; several make a grid"},
      {"--replications", "N", "Run with this many seeds, from --seed up, and show means with 95% intervals"},
      {"--scenarios", "FILE.toml", "Run with each [name]'s parameters, and show its difference from the first"},
      {"--precision", "NAME=P%", "Replicate until that result's 95% half-width is within P% of its mean"},
      {"--show", "PATTERN", "Which results an experiment's table has: a name, a part of one, or with * and ?"},
  });
  return all;
}

bool asks_for_experiment(const GivenValues& given) {
  for (const char* name : {"--replications", "--sweep", "--scenarios", "--precision"}) {
    if (!given(name).empty()) return true;
  }
  if (!given("--show").empty())
    throw UsageError("--show is for an experiment's table; add --replications, --sweep, --scenarios or --precision");
  if (const std::vector<std::string> paths = given("--resume"); !paths.empty() && is_saved_experiment(paths.back()))
    refuse_checkpoint(paths.back(), "it is an experiment's, so give that experiment's options too");
  return false;
}

Plan read_plan(const GivenValues& given, const Model& model, const RunOptions& options, const char* program,
               std::vector<std::string> shared_options) {
  Plan plan(model, options, program, std::move(shared_options));
  read_sweeps(given, plan);
  const std::vector<std::string> files = given("--scenarios");
  if (files.size() > 1) throw UsageError("--scenarios takes one file; put all the scenarios in it");
  if (!files.empty()) plan.set_scenarios(read_scenario_file(model, files[0]));
  read_replications(given, plan);
  plan.show_only(given("--show"));
  return plan;
}

}  // namespace sim
