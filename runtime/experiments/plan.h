// What an experiment is to run. Its points are each scenario at each point of the grid, the last sweep changing
// fastest, and every point has the same seeds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/model/description.h"
#include "runtime/report/record.h"
#include "runtime/settings/options.h"

namespace sim {

// Tells a process that it is to do runs for an experiment.
constexpr const char* run_number_option = "--run-of-experiment";

// All three count from 0.
struct Run {
  std::size_t number;
  std::size_t point;
  std::size_t replication;
};

struct Scenario {
  std::string name;
  std::vector<NamedValue> values;
};

// The 95% half-width that is wanted of a result, as a share of its mean.
struct Precision {
  std::string result;
  double share;
};

class Plan {
 public:
  static constexpr std::size_t most_runs = 1'000'000;
  static constexpr std::size_t fewest_for_precision = 10;

  // Every run gets 'shared_options', and the values that the model's parameters have been given by now.
  Plan(const Model& model, RunOptions options, std::string program, std::vector<std::string> shared_options);

  // In this order. They throw UsageError.
  void add_sweep(Parameter& parameter, const std::string& list);  // of values and ranges, between commas
  void set_scenarios(std::vector<Scenario> scenarios);
  void set_replications(std::size_t count, std::vector<Precision> precisions);  // with those, it is the most
  void show_only(std::vector<std::string> patterns) { shown_ = std::move(patterns); }

  const Model& model() const { return *model_; }
  const RunOptions& options() const { return options_; }
  const std::vector<std::string>& shared_options() const { return shared_options_; }
  const std::vector<NamedValue>& fixed_parameters() const { return fixed_; }
  const std::vector<std::vector<NamedValue>>& sweeps() const { return sweeps_; }
  const std::vector<Scenario>& scenarios() const { return scenarios_; }
  const std::vector<Precision>& precisions() const { return precisions_; }
  const std::vector<std::string>& shown() const { return shown_; }
  std::size_t replications() const { return replications_; }
  std::size_t point_count() const { return grid_size_ * std::max<std::size_t>(scenarios_.size(), 1); }

  // Under a parallel protocol the threads are a run's own.
  int runs_at_once() const { return is_parallel() ? 1 : options_.threads; }

  std::vector<NamedValue> swept_at(std::size_t point) const;
  std::size_t scenario_at(std::size_t point) const { return point / grid_size_; }
  std::size_t base_of(std::size_t point) const { return point % grid_size_; }  // the same in the first scenario
  std::vector<NamedValue> given_parameters(std::size_t point) const;
  std::string name_of(std::size_t point) const;  // such as "night, rate=2"; empty for the only one

  std::uint64_t seed_of(const Run& run) const { return options_.seed + run.replication; }
  std::string title_of(const Run& run) const;  // such as "run 3 (rate=2, seed 1)"

  // The words that all runs have in common, and those of a plain run that does the same as this one.
  std::vector<std::string> command() const;
  std::vector<std::string> command_for(const Run& run) const;

 private:
  bool is_parallel() const { return options_.protocol != "sequential"; }
  bool is_swept(const std::string& name) const;

  const Model* model_;
  RunOptions options_;
  std::string program_;
  std::vector<std::string> shared_options_;
  std::size_t replications_ = 1;
  std::size_t grid_size_ = 1;
  std::vector<NamedValue> fixed_;
  std::vector<std::vector<NamedValue>> sweeps_;
  std::vector<Scenario> scenarios_;
  std::vector<Precision> precisions_;
  std::vector<std::string> shown_;
};

}  // namespace sim
