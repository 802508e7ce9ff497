// One run's part in --records and --replay. It does nothing if neither is asked for, nor on any rank but the first.
#pragma once

#include <optional>

#include "runtime/io/record_spool.h"
#include "runtime/long_runs/resumption.h"
#include "runtime/report/record.h"
#include "runtime/simulation/simulation.h"

namespace sim {

class Recording {
 public:
  // Before set-up, on every rank. 'resumption' may be null. Throws UsageError.
  Recording(Simulation& simulation, const Resumption* resumption);

  void finish(const RunRecord& record);

  // For a run that a signal has stopped.
  void finish_early(RunRecord record);

 private:
  void begin(const Resumption* resumption);
  void write(const RunRecord& record, bool has_ended);

  Simulation& simulation_;
  const RunOptions& options_;
  std::optional<RecordSpool> spool_;
};

}  // namespace sim
