#include "runtime/experiments/collector.h"

#include <algorithm>

#include "runtime/experiments/experiment_report.h"
#include "runtime/experiments/export_file.h"
#include "runtime/experiments/results_file.h"
#include "runtime/experiments/rounds.h"
#include "runtime/experiments/run_spools.h"
#include "runtime/experiments/summary.h"
#include "runtime/io/file_names.h"
#include "runtime/system/signals.h"
#include "runtime/system/status_line.h"

namespace sim {
namespace {

constexpr std::size_t most_early_bytes = std::size_t{64} << 20;

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("+,-./:=@_").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + '\'';
}

std::string as_lines(std::string text) {
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  return text;
}

}  // namespace

Collector::Collector(const Plan& plan) : plan_(plan), saved_(plan) {
  for (const std::string& path : {plan.options().results_file, plan.options().export_file, plan.options().report_file,
                                  plan.options().replay_file}) {
    if (!path.empty()) output_.perform(OutputAction::append_to_file, path, "");
  }
  output_.finish();
}

std::vector<Run> Collector::expect(const std::vector<Run>& runs) {
  const bool is_first_round = runs_.empty();
  runs_.insert(runs_.end(), runs.begin(), runs.end());
  std::vector<Run> to_do;
  for (const Run& run : runs) {
    std::optional<RunRecord> record = saved_.claim(run);
    if (record && lacks_spool(plan_.model(), plan_.options(), run.number, *record)) record.reset();
    record ? put_in_order(run.number, {.record = std::move(*record)}) : to_do.push_back(run);
  }
  if (is_first_round && !plan_.options().resume_file.empty()) {
    const std::size_t kept = finished_ + (plan_.precisions().empty() ? 0 : saved_.unclaimed());
    say("note: going on after " + counted(static_cast<long>(kept), "finished run", "finished runs") + "\n");
  }
  return to_do;
}

void Collector::take(const Run& run, RunOutcome outcome) {
  if (outcome.status == exit_done) saved_.add(run, outcome.record);
  progress_.count_run();
  put_in_order(run.number, std::move(outcome));
}

bool Collector::keep_up() {
  saved_.flush();
  progress_.show(finished_, runs_.size(), plan_.precisions().empty());
  return early_bytes_ > most_early_bytes;
}

void Collector::put_in_order(std::size_t number, RunOutcome outcome) {
  ++finished_;
  if (number != records_.size()) {
    early_bytes_ += outcome.printed.size();
    early_.emplace(number, std::move(outcome));
    return;
  }
  pass_on(std::move(outcome));
  while (auto next = early_.extract(records_.size())) {
    early_bytes_ -= next.mapped().printed.size();
    pass_on(std::move(next.mapped()));
  }
}

void Collector::pass_on(RunOutcome outcome) {
  const Run& run = runs_[records_.size()];
  if (!outcome.printed.empty()) {
    print("== " + plan_.title_of(run) + " ==\n" + as_lines(std::move(outcome.printed)));
    has_printed_ = true;
  }
  if (outcome.status != exit_done) {
    report_failure(run, outcome);
  } else if (!outcome.errors.empty()) {
    pass_on_warnings(run, outcome.errors);
  }
  RunRecord& record = records_.emplace_back(std::move(outcome.record));
  record.point = run.point;
  if (!plan_.scenarios().empty()) record.scenario = plan_.scenarios()[plan_.scenario_at(run.point)].name;
}

// What one run warns of, thousands may.
void Collector::pass_on_warnings(const Run& run, const std::string& errors) {
  constexpr std::size_t most_runs = 3;
  const bool warns = errors.find(": warning: ") != std::string::npos;
  if (!warns || ++warning_runs_ <= most_runs) {
    say("note: " + plan_.title_of(run) + " says:\n" + as_lines(errors));
  } else if (warning_runs_ == most_runs + 1) {
    say("note: " + plan_.title_of(run) + " has warnings too; those of later runs are not shown\n");
  }
}

void Collector::report_failure(const Run& run, const RunOutcome& outcome) {
  std::string text = "error: " + plan_.title_of(run) + " failed:\n" + as_lines(outcome.errors);
  if (!outcome.problem.empty()) text += "  " + outcome.problem + "\n";
  text += "  to repeat it:";
  for (const std::string& word : plan_.command_for(run)) text.append(" ").append(shell_word(word));
  say(text + "\n");
  // A cause outside the model comes before a model error.
  if (failures_++ == 0 || outcome.status < status_) status_ = static_cast<ExitStatus>(outcome.status);
}

ExitStatus Collector::finish(int signal, const ReplicationRounds& rounds) {
  for (auto& [number, outcome] : early_) {
    records_.resize(number, {.was_stopped = true});
    pass_on(std::move(outcome));
  }
  erase_status();
  const bool was_stopped = finished_ != runs_.size();
  if (was_stopped) save_beside_results();
  saved_.flush();
  if (finished_ != 0) write_results();
  if (was_stopped) return report_stop(signal);

  constexpr std::size_t most_shortfalls = 10;
  const std::vector<std::string> shortfalls = rounds.shortfalls();
  for (std::size_t index = 0; index < std::min(shortfalls.size(), most_shortfalls); ++index)
    say("warning: " + shortfalls[index] + "\n");
  if (shortfalls.size() > most_shortfalls)
    say("warning: " + std::to_string(shortfalls.size() - most_shortfalls) + " more fall short of their precision\n");
  if (rounds.mistake().empty()) return status_;
  say("error: " + rounds.mistake() + "\n");
  return exit_usage;
}

// Nobody expects to be interrupted, so this needs no --checkpoint.
void Collector::save_beside_results() {
  const std::string& results_file = plan_.options().results_file;
  if (!saved_.path().empty() || finished_ == failures_ || !holds_its_own_bytes(results_file)) return;
  saved_.begin_saving(results_file + ".checkpoint");
  for (std::size_t run = 0; run < records_.size(); ++run) {
    if (!records_[run].was_stopped && !records_[run].has_failed) saved_.add(runs_[run], records_[run]);
  }
}

void Collector::write_results() {
  const RunOptions& options = plan_.options();
  add_empty_tallies(records_);
  if (!options.results_file.empty())
    output_.write_whole(options.results_file, results_text(plan_.model(), options.results_file, records_));
  std::vector<ResultSummary> results = summarize(plan_, records_);
  const bool has_results = !results.empty();
  const std::vector<std::string> complaints = keep_shown(results, plan_.shown());
  if (!options.report_file.empty())
    output_.write_whole(options.report_file, experiment_report(plan_, records_, results, runs_.size()));
  if (!options.export_file.empty()) {
    output_.write_whole(options.export_file, export_text(plan_, records_, results));
  } else if (has_results) {
    print(std::string(has_printed_ ? "\n" : "").append(aligned(summary_grid(plan_, results))));
    if (const std::string note = summary_note(results); !note.empty()) print("\n" + note + "\n");
  }
  for (const std::string& complaint : complaints) say("warning: " + complaint + "\n");
  if (failures_ != 0) {
    say("error: " + std::to_string(failures_) + " of " + std::to_string(finished_) +
        " runs failed; the means leave them out\n");
  } else if (!has_results) {
    say("note: there is no table, since the model did not call report(name, value)\n");
  }
}

ExitStatus Collector::report_stop(int signal) const {
  say("stopped by " + signal_name(signal) + " after " + std::to_string(finished_) + " of " +
      (plan_.precisions().empty() ? "" : "at least ") + std::to_string(runs_.size()) + " runs" +
      (finished_ != 0 ? ", whose results are kept\n" : "\n"));
  if (finished_ != 0 && !saved_.path().empty())
    say("note: to go on, add --resume " + shell_word(saved_.path()) + " to the same command\n");
  return exit_for(signal);
}

void Collector::print(const std::string& text) {
  output_.perform(OutputAction::print, "", text);
  Output::flush();
}

void Collector::say(const std::string& text) const {
  const std::string whole = plan_.model().name + (": " + text);
  erase_status();
  std::fwrite(whole.data(), 1, whole.size(), stderr);
}

}  // namespace sim
