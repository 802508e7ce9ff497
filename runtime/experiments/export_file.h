// The JSON of --export: the results and their summary as typed columns, for other programs such as the Python package.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/summary.h"

namespace sim {

std::string export_text(const Plan& plan, const std::vector<RunRecord>& records,
                        const std::vector<ResultSummary>& results);

std::string export_text_of_one_run(const Model& model, const RunOptions& options, const RunRecord& record);

}  // namespace sim
