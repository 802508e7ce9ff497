// An experiment's table: the mean of each result at each point, with its 95% interval.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/plan.h"

namespace sim {

// Takes a record for each of the plan's runs. Empty if they reported nothing.
std::string summary_table(const Plan& plan, const std::vector<RunRecord>& records);

}  // namespace sim
