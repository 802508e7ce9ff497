#include "runtime/experiments/run_spools.h"

#include <algorithm>
#include <filesystem>

#include "runtime/experiments/record_files.h"
#include "runtime/experiments/results_file.h"
#include "runtime/long_runs/runtime_digest.h"
#include "runtime/ranks/agreement.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

constexpr const char* spool_ending = ".simc-notes";

std::filesystem::path spool_folder(const RunOptions& options) { return spool_prefix(options) + ".simc-runs"; }

std::filesystem::path unfinished_spool(const RunOptions& options) {
  return spool_folder(options) / (std::to_string(options.run_number) + spool_ending);
}

// It tells the run from any that another experiment has left there.
std::string spool_name(const Model& model, const RunOptions& options, std::size_t run, const RunRecord& record) {
  std::string settings = std::to_string(model.code_digest) + " " + std::to_string(runtime_digest()) + " " +
                         std::to_string(record.seed) + " " + exact_text(options.until.value_or(-1)) + " " +
                         exact_text(options.warm_up.value_or(0));
  for (const NamedValue& parameter : record.parameters) settings.append(1, '\0').append(parameter.text);
  return std::to_string(run + 1) + "-" + std::to_string(digest_of(settings)) + spool_ending;
}

// Returns whether this machine has it.
bool read_own_spool(const std::filesystem::path& file, const NoteTaker& take) {
  std::error_code ignored;
  if (!exists(file, ignored)) return false;
  RecordSpool::read(file, take);
  return true;
}

// A rank answers a name with a byte if it has the spool, the blocks of notes, and an empty message.
bool fetch_spool(Ranks& ranks, int rank, const std::string& name, const NoteTaker& take) {
  ranks.send(rank, {name.begin(), name.end()});
  const bool has_it = !ranks.receive(rank).empty();
  for (Bytes notes; !(notes = ranks.receive(rank)).empty();) take({notes.data(), notes.size()});
  return has_it;
}

void remove_run_spools(const RunOptions& options) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(spool_folder(options), ignored)) {
    if (entry.path().extension() == spool_ending) remove(entry.path(), ignored);
  }
  remove(spool_folder(options), ignored);
}

// A launcher may kill the other ranks once the first has failed, so that waits for them.
void tidy_together(const RunOptions& options, Ranks* ranks, bool keeps_them) {
  if (ranks != nullptr) keeps_them = ranks->most(int{keeps_them}) != 0;
  run_together(ranks, [&] {
    if (!keeps_them) remove_run_spools(options);
  });
}

}  // namespace

std::string begin_run_spool(const RunOptions& options) {
  std::error_code ignored;  // the spool says so
  create_directories(spool_folder(options), ignored);
  return unfinished_spool(options);
}

void hand_in_run_spool(const Model& model, const RunOptions& options, const RunRecord& record) {
  std::error_code problem;
  rename(unfinished_spool(options), spool_folder(options) / spool_name(model, options, options.run_number - 1, record),
         problem);
  if (problem) fatal("cannot write '" + unfinished_spool(options).string() + "': " + problem.message());
}

void prepare_run_spools(const RunOptions& options, Ranks* ranks) {
  if (!options.keeps_records()) return;
  run_together(ranks, [&] {
    if (ranks == nullptr || ranks->is_first()) prepare_record_files(options);
    if (options.resume_file.empty()) remove_run_spools(options);
  });
}

bool lacks_spool(const Model& model, const RunOptions& options, std::size_t run, const RunRecord& record) {
  std::error_code ignored;
  const bool is_needed = !options.records_path.empty() || (!options.replay_file.empty() && run == 0);
  return is_needed && !exists(spool_folder(options) / spool_name(model, options, run, record), ignored);
}

void write_experiment_records(const Model& model, const RunOptions& options, const std::vector<RunRecord>& records,
                              Ranks* ranks) {
  if (!options.keeps_records() || std::ranges::all_of(records, &RunRecord::was_stopped)) return;
  const std::filesystem::path folder = spool_folder(options);
  const auto notes_of = [&](std::size_t run, const NoteTaker& take) {
    const std::string name = spool_name(model, options, run, records[run]);
    bool is_found = read_own_spool(folder / name, take);
    for (int rank = 1; ranks != nullptr && rank < ranks->count() && !is_found; ++rank)
      is_found = fetch_spool(*ranks, rank, name, take);
    // A run that crashed has none.
    if (!is_found && !records[run].has_failed) throw RecordsError("'" + (folder / name).string() + "' has gone");
  };
  write_record_files(model, options, records, runs_table(model, records), notes_of);
}

void end_run_spools(const RunOptions& options, Ranks* ranks, bool keeps_them) {
  if (!options.keeps_records()) return;
  for (int rank = 1; ranks != nullptr && rank < ranks->count(); ++rank) ranks->send(rank, {});
  tidy_together(options, ranks, keeps_them);
}

void serve_run_spools(const RunOptions& options, Ranks& ranks) {
  if (!options.keeps_records()) return;
  for (Bytes name; !(name = ranks.receive(0)).empty(); ranks.send(0, {})) {
    const std::filesystem::path file = spool_folder(options) / std::string(name.begin(), name.end());
    std::error_code ignored;
    ranks.send(0, Bytes(exists(file, ignored) ? 1 : 0));
    read_own_spool(file, [&](std::string_view notes) { ranks.send(0, {notes.begin(), notes.end()}); });
  }
  tidy_together(options, &ranks, false);
}

}  // namespace sim
