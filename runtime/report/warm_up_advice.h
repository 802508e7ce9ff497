// Advice on --warm-up from the levels of one run or of several, by White's marginal standard error rule (MSER-5).
#pragma once

#include <string>
#include <vector>

#include "runtime/observe/charts.h"
#include "runtime/report/record.h"

namespace sim {

// Charts slow a run down, so a large experiment draws them only in some, spread over its points.
bool is_averaged_for_advice(std::size_t point, std::size_t point_count, std::size_t replication);

std::vector<LevelCurve> level_curves(const Charts& charts);

struct RunsAtPoint {
  std::string name;  // empty for the only point
  std::vector<const RunRecord*> runs;
};

// A section of the page, or nothing if there are no levels. 'warm_up' is what the runs had.
std::string warm_up_html(const std::vector<RunsAtPoint>& points, double warm_up);

}  // namespace sim
