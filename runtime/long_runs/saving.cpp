#include "runtime/long_runs/saving.h"

#include "runtime/core/parameters.h"
#include "runtime/core/worker.h"
#include "runtime/long_runs/checkpoint_file.h"
#include "runtime/long_runs/records.h"
#include "runtime/long_runs/written_files.h"
#include "runtime/transport/ranks.h"

namespace sim {
namespace {

struct Totals {
  unsigned long events = 0;
  unsigned long dropped = 0;
  double last_activity = 0;

  void merge(const Totals& other) {
    *this = {events + other.events, dropped + other.dropped, std::max(last_activity, other.last_activity)};
  }
};

Totals totals_of(const Simulation& simulation) {
  Totals totals;
  for (int index = 0; index < simulation.own_worker_count(); ++index) {
    Worker& worker = simulation.worker(index);
    totals.merge({worker.executed(), worker.dropped(), worker.last_activity()});
  }
  return simulation.ranks() != nullptr ? simulation.ranks()->merged(totals) : totals;
}

Heading heading_of(Simulation& simulation, double time, const EventKey& stop, const Totals& totals) {
  const Model& model = simulation.model();
  const RunOptions& options = simulation.options();
  Output& output = simulation.output();
  Heading heading{.model = model.name,
                  .source_digest = model.source_digest,
                  .types = types_of(model),
                  .seed = options.seed,
                  .max_steps = options.max_steps,
                  .until = options.until,
                  .time = time,
                  .stop_time = stop.time,
                  .last_activity = totals.last_activity,
                  .events = totals.events,
                  .dropped = totals.dropped,
                  .printed_bytes = output.printed_bytes(),
                  .results = output.results(),
                  .outputs = describe_written_files(output, options.own_files())};
  for (const Parameter& parameter : model.parameters)
    heading.parameters.push_back({parameter.name, value_of(parameter).text, parameter.given});
  for_each_input_file([&](const std::string& path, const InputFile& file) {
    if (path != options.placement.file) heading.inputs.emplace_back(path, file);
  });
  return heading;
}

}  // namespace

void save_checkpoint(Simulation& simulation, double time, const EventKey& stop) {
  const Totals totals = totals_of(simulation);
  Ranks* const ranks = simulation.ranks();
  if (!simulation.is_first_rank()) {
    pack_records(simulation, [&](Bytes batch) { ranks->send(0, std::move(batch)); });
    return ranks->send(0, {});
  }

  const std::string& path = simulation.options().checkpoint_file;
  CheckpointWriter writer(path);
  writer.add(encode(heading_of(simulation, time, stop, totals)));
  pack_records(simulation, [&](const Bytes& batch) { writer.add(batch); });
  for (int rank = 1; rank < simulation.rank_count(); ++rank) {
    for (Bytes batch; !(batch = ranks->receive(rank)).empty();) writer.add(batch);
  }
  const LaterAppends appends(path, writer.replace_old());
  appends.forget();
  simulation.output().before_first_append([appends](const std::string& file) { appends.note(file); });
}

}  // namespace sim
