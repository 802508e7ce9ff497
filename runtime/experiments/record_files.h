// --records and --replay, for one run or for many: from the notes that the runs have spooled to the files.
#pragma once

#include <functional>

#include "runtime/io/record_spool.h"
#include "runtime/records/table_maker.h"
#include "runtime/report/record.h"
#include "runtime/settings/options.h"

namespace sim {

// Before any run. Throws UsageError if the records could not be written.
void prepare_record_files(const RunOptions& options);

// What the names of spools begin with, unless a checkpoint keeps them.
std::string spool_prefix(const RunOptions& options);

// Gives the notes of a run, counted from 0.
using NotesOfRun = std::function<void(std::size_t run, const NoteTaker& take)>;

// Leaves out the runs that were stopped with their experiment. The replay is of the first run.
void write_record_files(const Model& model, const RunOptions& options, const std::vector<RunRecord>& runs,
                        const RunsTable& table, const NotesOfRun& notes_of);

}  // namespace sim
