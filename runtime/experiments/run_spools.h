// Each run of an experiment leaves its record notes in a file, on its own machine. When all have ended, the first rank
// makes the records from them in order.
#pragma once

#include <string>
#include <vector>

#include "runtime/report/record.h"
#include "runtime/settings/options.h"
#include "runtime/transport/ranks.h"

namespace sim {

// For a run: where to spool, and then, once that is whole, the step that lets the experiment find it.
std::string begin_run_spool(const RunOptions& options);
void hand_in_run_spool(const Model& model, const RunOptions& options, const RunRecord& record);

// For the experiment, in this order. They do nothing unless it keeps records, and 'ranks' is null in the only process.

// On every rank. Throws UsageError.
void prepare_run_spools(const RunOptions& options, Ranks* ranks);

// Whether a run that was done before --resume must be done again, for its notes. 'run' counts from 0.
bool lacks_spool(const Model& model, const RunOptions& options, std::size_t run, const RunRecord& record);

// On the first rank, while the others serve.
void write_experiment_records(const Model& model, const RunOptions& options, const std::vector<RunRecord>& records,
                              Ranks* ranks);
void end_run_spools(const RunOptions& options, Ranks* ranks, bool keeps_them);
void serve_run_spools(const RunOptions& options, Ranks& ranks);

}  // namespace sim
