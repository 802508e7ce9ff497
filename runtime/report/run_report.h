// The page that --report writes for one run.
#pragma once

#include <string>

#include "runtime/observe/observer.h"
#include "runtime/observe/stats.h"
#include "runtime/placement/entity_graph.h"
#include "runtime/report/record.h"

namespace sim {

struct FinishedRun {
  const Model& model;
  const Census& census;
  const Observer& observer;
  const RunRecord& record;
  const RunFigures& figures;
  const std::optional<std::string>& error;
};

std::string run_report(const FinishedRun& run, double warm_up);

// Its charts, topology and workers, which an experiment's page has too.
std::string run_details_html(const FinishedRun& run);

}  // namespace sim
