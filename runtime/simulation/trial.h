// --protocol auto: tries the protocols that the analysis suggests on the start of the run, in copies of the process.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "runtime/model/context.h"
#include "runtime/protocols/planner.h"

namespace sim {

struct Decision {
  RunPlan plan;
  std::string reason;
};

// What a copy does. Only the second is timed.
struct TrialRun {
  std::function<const Context&(const RunPlan& plan)> prepare;  // returns the first worker's context
  std::function<void(double until)> run;
};

Decision choose_by_trial(Planner& planner, const TrialRun& trial_run, std::chrono::duration<double> setup_time);

}  // namespace sim
