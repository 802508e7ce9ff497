// The options that ask for several runs, and the plan that they make.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "runtime/experiments/plan.h"

namespace sim {

struct ExperimentOption {
  const char* name;
  const char* value;
  const char* help;
};

std::span<const ExperimentOption> experiment_options();

// What the command line has for the option of that name, in order.
using GivenValues = std::function<std::vector<std::string>(const char* name)>;

// These throw UsageError. 'shared_options' are the words that each run gets.
bool asks_for_experiment(const GivenValues& given);
Plan read_plan(const GivenValues& given, const Model& model, const RunOptions& options, const char* program,
               std::vector<std::string> shared_options);

}  // namespace sim
