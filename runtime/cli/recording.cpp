#include "runtime/cli/recording.h"

#include <algorithm>

#include "runtime/experiments/record_files.h"
#include "runtime/experiments/results_file.h"
#include "runtime/experiments/run_spools.h"
#include "runtime/ranks/agreement.h"

namespace sim {

Recording::Recording(Simulation& simulation, const Resumption* resumption)
    : simulation_(simulation), options_(simulation.options()) {
  if (!options_.keeps_records()) return;
  run_together(simulation.ranks(), [&] {
    if (simulation.is_first_rank()) begin(resumption);
  });
}

void Recording::begin(const Resumption* resumption) {
  const std::optional<SavedSpool> saved = resumption != nullptr ? resumption->saved_spool() : std::nullopt;
  if (options_.run_number != 0) {
    spool_.emplace(begin_run_spool(options_));
  } else if (prepare_record_files(options_); options_.has_checkpoints()) {
    spool_.emplace(spool_path(options_.checkpoint_file), saved);
  } else {
    spool_.emplace(spool_prefix(options_) + ".simc-notes", saved).drop_name();
  }
  simulation_.output().set_spool(&*spool_);
  simulation_.output().files().reserve(options_.records_path);
}

void Recording::finish(const RunRecord& record) {
  if (!spool_) return;
  if (options_.run_number == 0) return write(record, true);
  spool_->write_block();
  hand_in_run_spool(simulation_.model(), options_, record);
}

void Recording::finish_early(RunRecord record) {
  record.results.clear();
  if (spool_ && options_.run_number == 0) write(record, false);
}

void Recording::write(const RunRecord& record, bool has_ended) {
  const std::vector<RunRecord> runs{record};
  RunsTable table = runs_table(simulation_.model(), runs);
  const auto status = std::ranges::find(table.columns, "status", &RunsTable::Column::name) - table.columns.begin();
  if (!has_ended) table.rows[0][static_cast<std::size_t>(status)] = NamedValue{.text = "stopped"};
  write_record_files(simulation_.model(), options_, runs, table,
                     [this](std::size_t /*run*/, const NoteTaker& take) { spool_->read(take); });
}

}  // namespace sim
