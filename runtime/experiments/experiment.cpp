#include "runtime/experiments/experiment.h"

#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <csignal>
#include <deque>

#include "runtime/experiments/child.h"
#include "runtime/experiments/experiment_report.h"
#include "runtime/experiments/interruption.h"
#include "runtime/experiments/results_file.h"
#include "runtime/experiments/summary.h"

namespace sim {
namespace {

// How far each thread may get ahead of a slow run. What the later ones print is held until that has ended.
constexpr std::size_t most_runs_ahead = 64;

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

// Is given the outcome of each run in order, and does all the writing.
class Collector {
 public:
  explicit Collector(const Plan& plan) : plan_(plan) {}

  // Before the runs, so that a path that cannot be written does not cost their results.
  void try_files() {
    for (const std::string& path : {results_file(), plan_.options().report_file}) {
      if (!path.empty()) output_.perform(OutputAction::append_to_file, path, "");
    }
    output_.finish();
  }

  void take(RunOutcome outcome) {
    const std::size_t run = records_.size();
    if (outcome.record.was_stopped) return skip();
    ++finished_;
    if (!outcome.printed.empty()) {
      print("== " + plan_.title_of(run) + " ==\n" + as_lines(std::move(outcome.printed)));
      has_printed_ = true;
    }
    if (outcome.status != exit_done) {
      report_failure(run, outcome);
    } else if (!outcome.errors.empty()) {
      pass_on_warnings(run, outcome.errors);
    }
    records_.push_back(std::move(outcome.record));
  }

  void skip() { records_.push_back({.was_stopped = true}); }

  // 'signal' is what interrupted the runs, or 0. With nothing to show, earlier files are left as they were.
  ExitStatus finish(int signal) {
    add_empty_tallies(records_);
    const std::vector<ResultSummary> results = summarize(plan_, records_);
    const Grid table = summary_grid(plan_, results);
    const std::string& report_file = plan_.options().report_file;
    if (finished_ != 0 && !results_file().empty())
      output_.write_whole(results_file(), results_text(plan_.model(), results_file(), records_));
    if (finished_ != 0 && !report_file.empty()) output_.write_whole(report_file, experiment_report(plan_, records_));
    if (!table.is_empty()) print(std::string(has_printed_ ? "\n" : "").append(aligned(table)));
    if (const std::string note = summary_note(results); !note.empty()) print("\n" + note + "\n");
    if (failures_ != 0) {
      say("error: " + std::to_string(failures_) + " of " + std::to_string(finished_) +
          " runs failed; the means leave them out\n");
    } else if (table.is_empty() && finished_ != 0) {
      say("note: there is no table, since the model did not call report(name, value)\n");
    }
    if (finished_ == plan_.run_count()) return status_;
    say("stopped by " + signal_name(signal) + " after " + std::to_string(finished_) + " of " +
        std::to_string(plan_.run_count()) + " runs" + (finished_ != 0 ? ", whose results are kept\n" : "\n"));
    return exit_for(signal);
  }

 private:
  const std::string& results_file() const { return plan_.options().results_file; }

  // What one run warns of, thousands may.
  void pass_on_warnings(std::size_t run, const std::string& errors) {
    constexpr std::size_t most_runs = 3;
    const bool warns = errors.find(": warning: ") != std::string::npos;
    if (!warns || ++warning_runs_ <= most_runs) {
      say("note: " + plan_.title_of(run) + " says:\n" + as_lines(errors));
    } else if (warning_runs_ == most_runs + 1) {
      say("note: " + plan_.title_of(run) + " has warnings too; those of later runs are not shown\n");
    }
  }

  void report_failure(std::size_t run, const RunOutcome& outcome) {
    std::string text = "error: " + plan_.title_of(run) + " failed:\n" + as_lines(outcome.errors);
    if (!outcome.problem.empty()) text += "  " + outcome.problem + "\n";
    text += "  to repeat it:";
    for (const std::string& word : plan_.command_for(run)) text.append(" ").append(shell_word(word));
    say(text + "\n");
    // A cause outside the model comes before a model error.
    if (failures_++ == 0 || outcome.status < status_) status_ = static_cast<ExitStatus>(outcome.status);
  }

  void print(const std::string& text) {
    output_.perform(OutputAction::print, "", text);
    Output::flush();
  }

  void say(const std::string& text) const {
    const std::string whole = plan_.model().name + (": " + text);
    std::fwrite(whole.data(), 1, whole.size(), stderr);
  }

  const Plan& plan_;
  Output output_;
  std::vector<RunRecord> records_;
  std::size_t finished_ = 0;
  std::size_t failures_ = 0;
  std::size_t warning_runs_ = 0;
  ExitStatus status_ = exit_done;
  bool has_printed_ = false;
};

// Does the runs first, first + stride and so on, and gives their outcomes to 'take' in that order.
void run_share(const Plan& plan, std::size_t first, std::size_t stride, const std::function<void(RunOutcome)>& take) {
  std::size_t next = first;
  const auto deal = [&](tbb::flow_control& control) {
    if (next >= plan.run_count() || received_signal() != 0) control.stop();
    return std::exchange(next, next + stride);
  };
  const auto run = [&](std::size_t index) { return run_in_child(plan, index); };
  const auto threads = static_cast<std::size_t>(plan.runs_at_once());
  const tbb::global_control parallelism(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(plan.runs_at_once()).execute([&] {
    tbb::parallel_pipeline(most_runs_ahead * threads,
                           tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, deal) &
                               tbb::make_filter<std::size_t, RunOutcome>(tbb::filter_mode::parallel, run) &
                               tbb::make_filter<RunOutcome, void>(tbb::filter_mode::serial_in_order, take));
  });
}

// Each rank does its whole share before it hands any in, so that none waits for another while it has runs to do.
// Returns the signal that interrupted any of them, or 0.
int run_on_ranks(const Plan& plan, Ranks& ranks, Collector& collector) {
  const auto count = static_cast<std::size_t>(ranks.count());
  std::deque<Bytes> own;
  run_share(plan, static_cast<std::size_t>(ranks.own()), count,
            [&](const RunOutcome& outcome) { own.push_back(pack_outcome(outcome)); });
  const int signal = ranks.most(received_signal());
  own.emplace_back();  // marks the end, which may have come early
  if (!ranks.is_first()) {
    for (Bytes& outcome : own) ranks.send(0, std::move(outcome));
    return signal;
  }
  std::vector<bool> has_ended(count);
  for (std::size_t run = 0, left = count; left > 0; ++run) {
    const std::size_t rank = run % count;
    const Bytes outcome = has_ended[rank] ? Bytes()
                          : rank == 0     ? std::move(own[run / count])
                                          : ranks.receive(static_cast<int>(rank));
    outcome.empty() ? collector.skip() : collector.take(unpack_outcome(outcome));
    if (outcome.empty() && !has_ended[rank]) --left;
    has_ended[rank] = outcome.empty();
  }
  return signal;
}

}  // namespace

ExitStatus run_experiment(const Plan& plan, Ranks* ranks) {
  // If whoever started this program ignores the signal, the children's statuses would be thrown away.
  std::signal(SIGCHLD, SIG_DFL);
  const bool collects = ranks == nullptr || ranks->is_first();
  Collector collector(plan);
  if (collects) collector.try_files();
  catch_interruptions();
  if (ranks != nullptr) {
    const int signal = run_on_ranks(plan, *ranks, collector);
    return collects ? collector.finish(signal) : exit_done;
  }
  run_share(plan, 0, 1, [&](RunOutcome outcome) { collector.take(std::move(outcome)); });
  return collector.finish(received_signal());
}

}  // namespace sim
