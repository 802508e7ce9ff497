// Takes the outcomes of an experiment's runs as they come, and does all the writing, in the order of the runs.
#pragma once

#include <map>

#include "runtime/experiments/outcome.h"
#include "runtime/experiments/plan.h"
#include "runtime/experiments/run_progress.h"
#include "runtime/experiments/saved_runs.h"
#include "runtime/system/exit.h"

namespace sim {

class ReplicationRounds;

class Collector {
 public:
  // Tries the files first, so that a path that cannot be written does not cost the results. Throws UsageError.
  explicit Collector(const Plan& plan);

  // Gives those of the next round that were not done before --resume. Throws UsageError.
  std::vector<Run> expect(const std::vector<Run>& runs);

  void take(const Run& run, RunOutcome outcome);

  // For several times a second. Returns whether much output is waiting for a slow run.
  bool keep_up();

  // By run, up to the first that has not ended.
  const std::vector<RunRecord>& records() const { return records_; }

  // 'signal' is what interrupted the runs, or 0. With nothing to show, earlier files are left as they were.
  ExitStatus finish(int signal, const ReplicationRounds& rounds);

  // After finish(): whether --resume is likely to follow.
  bool may_go_on() const {
    return plan_.options().has_checkpoints() || (finished_ != runs_.size() && !saved_.path().empty());
  }

 private:
  void put_in_order(std::size_t number, RunOutcome outcome);
  void pass_on(RunOutcome outcome);
  void pass_on_warnings(const Run& run, const std::string& errors);
  void report_failure(const Run& run, const RunOutcome& outcome);
  void save_beside_results();
  void write_results();
  ExitStatus report_stop(int signal) const;
  void print(const std::string& text);
  void say(const std::string& text) const;

  const Plan& plan_;
  Output output_;
  SavedRuns saved_;
  RunProgress progress_;
  std::vector<Run> runs_;
  std::vector<RunRecord> records_;
  std::map<std::size_t, RunOutcome> early_;  // those that have ended before an earlier one
  std::size_t early_bytes_ = 0;
  std::size_t finished_ = 0;
  std::size_t failures_ = 0;
  std::size_t warning_runs_ = 0;
  ExitStatus status_ = exit_done;
  bool has_printed_ = false;
};

}  // namespace sim
