// The page that --report writes for one run.
#pragma once

#include <string>

#include "runtime/observe/observer.h"
#include "runtime/report/record.h"

namespace sim {

struct FinishedRun {
  const Simulation& simulation;
  const Observer& observer;
  const RunRecord& record;
  std::string_view algorithm;
  double wall_seconds;
};

std::string run_report(const FinishedRun& run);

// Its charts, topology and workers, which an experiment's page has too.
std::string run_details_html(const FinishedRun& run);

}  // namespace sim
