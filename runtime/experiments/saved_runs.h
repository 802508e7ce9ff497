// An experiment's checkpoint: the records of the runs that have succeeded. docs/experiments.md has the format.
#pragma once

#include <cstdio>
#include <map>
#include <memory>
#include <optional>

#include "runtime/experiments/plan.h"

namespace sim {

bool is_saved_experiment(const std::string& path);

class SavedRuns {
 public:
  // Reads what --resume names, and opens the file that runs are added to, if any. Throws UsageError.
  explicit SavedRuns(const Plan& plan);

  // Empty if runs are not being saved.
  const std::string& path() const { return path_; }
  std::size_t unclaimed() const { return earlier_.size(); }

  // Gives each at most once. Throws UsageError if the saved experiment began with other runs.
  std::optional<RunRecord> claim(const Run& run);

  // Replaces the file, with the runs of --resume in it. Does nothing if the file is of another kind.
  void begin_saving(const std::string& path);
  void add(const Run& run, const RunRecord& record);

  // What has been added then outlives a process that is killed.
  void flush();

 private:
  void read(const std::string& path);
  void add_block(std::string_view content);

  const Plan& plan_;
  std::map<std::pair<std::string, std::size_t>, RunRecord> earlier_;  // by seed and parameters, and then number
  std::map<std::size_t, std::string> given_by_number_;
  std::string earlier_blocks_;
  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

}  // namespace sim
