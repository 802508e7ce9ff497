// The runs of an experiment: each point of the grid in turn, the last sweep changing fastest, and at each point the
// same seeds.
#pragma once

#include <string>
#include <vector>

#include "runtime/model/description.h"
#include "runtime/report/record.h"
#include "runtime/settings/options.h"

namespace sim {

// Tells a process which of an experiment's runs it is.
constexpr const char* run_number_option = "--run-of-experiment";

class Plan {
 public:
  static constexpr std::size_t most_runs = 1'000'000;

  // Every run gets 'shared_options', and the values that the model's parameters have been given by now.
  Plan(const Model& model, RunOptions options, std::string program, std::vector<std::string> shared_options,
       std::size_t replications);

  // Takes values and ranges between commas. Throws UsageError.
  void add_sweep(Parameter& parameter, const std::string& list);

  const Model& model() const { return *model_; }
  const RunOptions& options() const { return options_; }
  std::size_t replications() const { return replications_; }
  std::size_t run_count() const { return run_count_; }

  const std::vector<NamedValue>& fixed_parameters() const { return fixed_; }
  const std::vector<std::vector<NamedValue>>& sweeps() const { return sweeps_; }

  // Under a parallel protocol the threads are a run's own.
  int runs_at_once() const { return is_parallel() ? 1 : options_.threads; }

  // Runs are counted from 0 here.
  std::uint64_t seed_of(std::size_t run) const { return options_.seed + run % replications_; }
  std::vector<NamedValue> point_of(std::size_t run) const;
  std::vector<NamedValue> given_parameters(std::size_t run) const;
  std::string title_of(std::size_t run) const;  // such as "run 3 (rate=2, seed 1)"

  // The words of a plain run that does the same.
  std::vector<std::string> command_for(std::size_t run) const;

 private:
  bool is_parallel() const { return options_.protocol != "sequential"; }

  const Model* model_;
  RunOptions options_;
  std::string program_;
  std::vector<std::string> shared_options_;
  std::size_t replications_;
  std::size_t run_count_;
  std::vector<NamedValue> fixed_;
  std::vector<std::vector<NamedValue>> sweeps_;
};

}  // namespace sim
