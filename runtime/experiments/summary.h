// An experiment's table: the mean of each result at each point, and its difference from the base, with 95% intervals.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "runtime/experiments/plan.h"
#include "runtime/experiments/results_file.h"
#include "runtime/observe/grid.h"

namespace sim {

// Of one result at one point. A figure that there is none of is NaN.
struct Estimate {
  std::size_t point;
  std::size_t runs;  // that gave a value
  double mean;
  double half_width;
  std::string shown;           // the mean, or a text that all runs agree on
  std::size_t unobserved = 0;  // the runs that had too few observations to give one
  bool is_text = false;

  // From the first scenario, over the seeds that gave a value in both.
  std::size_t pairs = 0;
  double difference = NAN;
  double difference_half_width = NAN;
};

struct ResultSummary : ResultColumn {
  std::vector<Estimate> estimates;  // in the order of the points
};

// 'records' are by run, and must outlive what this returns.
std::vector<ResultSummary> summarize(const Plan& plan, const std::vector<RunRecord>& records);

// For --show. Returns a complaint for each pattern that matches nothing.
std::vector<std::string> keep_shown(std::vector<ResultSummary>& results, const std::vector<std::string>& patterns);

// The cells that tell the points apart, and their headings.
Grid::Row point_headings(const Plan& plan);
Grid::Row point_cells(const Plan& plan, std::size_t point);

Grid summary_grid(const Plan& plan, const std::vector<ResultSummary>& results);

// What to say below the grid about the runs that its means leave out; or nothing.
std::string summary_note(const std::vector<ResultSummary>& results);

}  // namespace sim
