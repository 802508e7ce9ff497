// Puts the files that a model writes back as they were at a checkpoint. The run may have gone on long after it.
#pragma once

#include <string>
#include <vector>

#include "runtime/long_runs/format.h"

namespace sim {

// Puts them on the disk too. Those in 'others' are the run's own, and not the model's.
std::vector<WrittenFile> describe_written_files(Output& output, const std::vector<std::string>& others);

// Throws UsageError if one can no longer be put back.
void check_written_files(const std::vector<WrittenFile>& files, const std::string& checkpoint_path);

// Checks them all before it changes any. 'output' goes on writing them.
void restore_written_files(const std::vector<WrittenFile>& files, const std::string& checkpoint_path, Output& output);

}  // namespace sim
