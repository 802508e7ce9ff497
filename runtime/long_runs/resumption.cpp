#include "runtime/long_runs/resumption.h"

#include "runtime/core/parameters.h"
#include "runtime/core/text.h"
#include "runtime/core/worker.h"
#include "runtime/long_runs/records.h"
#include "runtime/long_runs/written_files.h"

namespace sim {

Resumption::Resumption(const Model& model, RunOptions& options)
    : path_(options.resume_file), file_(path_), heading_(file_->heading) {
  check_model(model);
  adopt_options(options);
  adopt_parameters(model);
  for (const auto& [path, file] : heading_.inputs) pretend_to_have_read(path, file);
}

void Resumption::check_model(const Model& model) const {
  if (heading_.source_digest != model.source_digest) {
    refuse_checkpoint(path_, heading_.model != model.name
                                 ? "it is from another model, " + heading_.model
                                 : "it is from another model: " + heading_.model + " has changed since it was saved");
  }
}

void Resumption::adopt_options(RunOptions& options) const {
  if (options.has_given_seed && options.seed != heading_.seed)
    refuse_checkpoint(path_, "it was saved with --seed " + std::to_string(heading_.seed) + ", which cannot change");
  if (options.until && *options.until < heading_.time)
    refuse_checkpoint(path_, "it was saved at time " + number_text(heading_.time) + ", which is after --until");
  options.seed = heading_.seed;
  if (!options.until) options.until = heading_.until;
  if (options.max_steps == RunOptions().max_steps) options.max_steps = heading_.max_steps;
}

void Resumption::adopt_parameters(const Model& model) const {
  for (const Heading::Setting& saved : heading_.parameters) {
    Parameter& parameter = find_parameter(model, saved.name);
    if (parameter.given && value_of(parameter).text != saved.value)
      refuse_checkpoint(path_, "it was saved with " + saved.name + "=" + saved.value + ", which cannot change");
    if (saved.was_given) set_parameter(parameter, saved.value);
  }
}

void Resumption::restore(Simulation& simulation) const {
  Worker& first = simulation.worker(0);
  if (first.error()) refuse_checkpoint(path_, "set-up now fails, where it did not before:\n" + first.error()->message);
  try {
    unpack_records(simulation, heading_.types, file_->batches);
  } catch (const ChangedType& changed) {
    refuse_checkpoint(path_, "this build of the model lays out '" + changed.name + "' in another way");
  } catch (const Malformed&) {
    refuse_checkpoint(path_, "its entities and events do not fit this program");
  }
  first.stop_at(end_of(heading_.stop_time));
  if (!simulation.is_first_rank()) return;
  first.executed() = heading_.events;
  first.dropped() = heading_.dropped;
  first.set_last_activity(heading_.last_activity);
  restore_output(simulation);
}

void Resumption::restore_output(Simulation& simulation) const {
  Output& output = simulation.output();
  output.go_on_from(heading_.printed_bytes, heading_.results);
  if (!simulation.options().is_dry) {
    restore_written_files(heading_.outputs, path_);
    for (const WrittenFile& file : heading_.outputs) output.perform(OutputAction::append_to_file, file.path, "");
    const LaterAppends appends(path_, checksum());
    appends.undo();
    output.before_first_append([appends](const std::string& file) { appends.note(file); });
  }
  std::fprintf(stderr, "%s: note: resuming at time %s, after %lu bytes of standard output\n", simulation.model().name,
               number_text(heading_.time).c_str(), heading_.printed_bytes);
}

}  // namespace sim
