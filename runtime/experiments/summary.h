// An experiment's table: the mean of each result at each point, with its 95% interval.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/plan.h"
#include "runtime/experiments/results_file.h"
#include "runtime/observe/grid.h"

namespace sim {

// Of one result at one point. A figure that there is none of is NaN.
struct Estimate {
  std::size_t first_run;  // of the point
  std::size_t runs;       // that gave a value
  double mean;
  double half_width;
  std::string shown;           // the mean, or a text that all runs agree on
  std::size_t unobserved = 0;  // the runs that had too few observations to give one
};

struct ResultSummary : ResultColumn {
  std::vector<Estimate> estimates;
};

// 'records' are by run, and must outlive what this returns.
std::vector<ResultSummary> summarize(const Plan& plan, const std::vector<RunRecord>& records);

Grid summary_grid(const Plan& plan, const std::vector<ResultSummary>& results);

// What to say below the grid about the runs that its means leave out; or nothing.
std::string summary_note(const std::vector<ResultSummary>& results);

}  // namespace sim
