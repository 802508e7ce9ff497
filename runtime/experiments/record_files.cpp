#include "runtime/experiments/record_files.h"

#include <cstdio>
#include <optional>

#include "runtime/records/destination.h"
#include "runtime/replay/replay_page.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

std::string failure_to_record(const RunOptions& options, const RecordsError& error) {
  const std::string& path = options.records_path.empty() ? options.replay_file : options.records_path;
  return "cannot write the records to '" + path + "': " + error.what();
}

void write_replay(const Model& model, const std::string& path, ReplayPage& page, const std::string& subtitle) {
  Output().write_whole(path, page.html(subtitle));
  if (!page.note().empty()) std::fprintf(stderr, "%s: note: %s\n", model.name, page.note().c_str());
}

}  // namespace

void prepare_record_files(const RunOptions& options) {
  try {
    if (!options.records_path.empty()) RecordsDestination(options.records_path).prepare();
  } catch (const RecordsError& error) {
    throw UsageError(failure_to_record(options, error));
  }
}

std::string spool_prefix(const RunOptions& options) {
  return options.records_path.empty() ? options.replay_file : RecordsDestination(options.records_path).working_prefix();
}

void write_record_files(const Model& model, const RunOptions& options, const std::vector<RunRecord>& runs,
                        const RunsTable& table, const NotesOfRun& notes_of) {
  try {
    std::optional<TableMaker> tables;
    if (!options.records_path.empty()) tables.emplace(model, RecordsDestination(options.records_path).open(), table);
    std::optional<ReplayPage> page;
    if (!options.replay_file.empty() && !runs[0].was_stopped)
      page.emplace(model, options.replay_times.value_or(Interval{0, infinity}));
    for (std::size_t run = 0; run < runs.size() && (tables || page); ++run) {
      if (runs[run].was_stopped) continue;
      std::vector<RecordListener*> listeners;
      if (page) listeners.push_back(&*page);
      if (tables) listeners.push_back(&tables->for_run(run + 1));
      RunReader reader(model, listeners);
      notes_of(run, [&](std::string_view notes) { reader.read(notes); });
      reader.finish();
      if (!page) continue;
      const std::string which = runs.size() > 1 ? "the first of " + std::to_string(runs.size()) + " runs, " : "";
      write_replay(model, options.replay_file, *page, which + "seed " + std::to_string(runs[run].seed));
      page.reset();
    }
    if (tables) tables->finish();
  } catch (const RecordsError& error) {
    fatal(failure_to_record(options, error));
  }
}

}  // namespace sim
