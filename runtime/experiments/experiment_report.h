// The page that --report writes for an experiment.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/plan.h"

namespace sim {

// 'records' are by run, as far as the experiment got.
std::string experiment_report(const Plan& plan, const std::vector<RunRecord>& records);

}  // namespace sim
