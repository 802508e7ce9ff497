// The page that --report writes for an experiment.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/summary.h"

namespace sim {

// 'records' are by run, as far as the experiment got of those 'planned'.
std::string experiment_report(const Plan& plan, const std::vector<RunRecord>& records,
                              const std::vector<ResultSummary>& results, std::size_t planned);

}  // namespace sim
