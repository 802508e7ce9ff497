// A built model's main(): the command line, the three phases, and the exit status.
#include <chrono>
#include <cstdio>

#include "runtime/cli/command_line.h"
#include "runtime/core/placement_file.h"
#include "runtime/core/threads.h"
#include "runtime/core/worker.h"
#include "runtime/observe/stats.h"
#include "runtime/observe/survey.h"
#include "runtime/protocols/protocols.h"
#include "runtime/protocols/trial.h"
#include "runtime/ranks/agreement.h"
#include "runtime/ranks/job.h"

namespace sim {
namespace {

void write_whole(Output& output, const std::string& path, const std::string& text) {
  // Emptying /dev/stdout would lose the model's output.
  if (!path.starts_with("/dev/")) output.perform(OutputAction::create_file, path, "");
  output.perform(OutputAction::write_to_file, path, text);
  output.finish();
}

ExitStatus survey(Simulation& simulation) {
  Worker& worker = simulation.worker(0);
  worker.hold_output();
  simulation.set_up();
  if (worker.error()) {
    std::fputs(worker.error()->message.c_str(), stderr);
    return exit_model_error;
  }
  simulation.output().perform(OutputAction::print, "", survey_json(simulation));
  simulation.output().finish();
  return exit_done;
}

// The three phases. Returns the protocol that ran.
const Protocol& run_alone(Simulation& simulation) {
  const auto started = std::chrono::steady_clock::now();
  simulation.set_up();
  const std::string& name = simulation.options().protocol;
  const Protocol& protocol = name == "auto" ? choose_by_trial(simulation, std::chrono::steady_clock::now() - started)
                                            : choose_protocol(name, simulation);
  distribute_for(protocol, simulation);
  if (!simulation.worker(0).error()) protocol.run(simulation);
  simulation.wrap_up();
  return protocol;
}

ExitStatus simulate(Simulation& simulation) {
  const auto started = std::chrono::steady_clock::now();
  const RunOptions& options = simulation.options();
  Output& output = simulation.output();
  // Before the run, so that a path that cannot be written does not cost its results.
  for (const std::string& path : {options.stats_file, options.placement_output}) {
    if (!path.empty()) output.perform(OutputAction::append_to_file, path, "");
  }
  if (!options.trace_file.empty()) write_whole(output, options.trace_file, "");

  const Protocol& protocol = simulation.ranks() != nullptr ? run_with_other_ranks(simulation) : run_alone(simulation);

  output.finish();
  if (!simulation.is_first_rank()) return exit_done;
  if (simulation.error()) std::fputs(simulation.error()->c_str(), stderr);
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
  if (!options.stats_file.empty())
    write_whole(output, options.stats_file, stats_json(simulation, protocol.name, wall.count()));
  if (simulation.error()) return exit_model_error;
  if (!options.placement_output.empty()) write_whole(output, options.placement_output, placement_file_text(simulation));
  return exit_done;
}

ExitStatus run_as_only_process(const Model& model, int argc, char** argv) {
  try {
    const std::optional<RunOptions> options = read_command_line(model, argc, argv, available_cores());
    if (!options) return exit_done;
    Simulation simulation(model, *options);
    return options->only_surveys ? survey(simulation) : simulate(simulation);
  } catch (const UsageError& mistake) {
    return report_mistake(model, mistake);
  }
}

// Only rank 0 speaks, and only it fails: a launcher may kill the others at the first failure, and it with them.
ExitStatus run_as_rank(const Model& model, int argc, char** argv, const Launch& launch) {
  const std::unique_ptr<Ranks> ranks = join_job(model, launch);
  if (ranks == nullptr) return launch.rank == 0 ? exit_failed : exit_done;
  try {
    agree_on_program(*ranks);
    const int cores = ranks->cores_for_each();
    std::optional<RunOptions> options;
    run_together(*ranks, [&] { options = read_command_line(model, argc, argv, cores); });
    agree_on_arguments(*ranks, model, {argv + 1, argv + argc});
    if (!options) return exit_done;
    check_fit_for_ranks(*options, ranks->count());
    Simulation simulation(model, *options, {ranks.get(), ranks->own(), ranks->count()});
    return simulate(simulation);
  } catch (const UsageError& mistake) {
    return ranks->is_first() ? report_mistake(model, mistake) : exit_done;
  }
}

}  // namespace

int run(const Model& model, int argc, char** argv) {
  ExitStatus status = exit_done;
  const auto whole_run = [&](int) {
    const std::optional<Launch> launch = find_launch();
    status = launch ? run_as_rank(model, argc, argv, *launch) : run_as_only_process(model, argc, argv);
  };
  run_on_threads(0, 1, whole_run, [] {});
  return status;
}

}  // namespace sim
