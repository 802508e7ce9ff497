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

ExitStatus simulate(Simulation& simulation) {
  const auto started = std::chrono::steady_clock::now();
  const RunOptions& options = simulation.options();
  Output& output = simulation.output();
  // Before the run, so that a path that cannot be written does not cost its results.
  for (const std::string& path : {options.stats_file, options.placement_output}) {
    if (!path.empty()) output.perform(OutputAction::append_to_file, path, "");
  }
  if (!options.trace_file.empty()) write_whole(output, options.trace_file, "");

  simulation.set_up();
  const Protocol& protocol = options.protocol == "auto"
                                 ? choose_by_trial(simulation, std::chrono::steady_clock::now() - started)
                                 : choose_protocol(options.protocol, simulation);
  distribute_for(protocol, simulation);
  if (!simulation.worker(0).error()) protocol.run(simulation);
  simulation.wrap_up();

  output.finish();
  if (simulation.error()) std::fputs(simulation.error()->c_str(), stderr);
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
  if (!options.stats_file.empty())
    write_whole(output, options.stats_file, stats_json(simulation, protocol.name, wall.count()));
  if (simulation.error()) return exit_model_error;
  if (!options.placement_output.empty()) write_whole(output, options.placement_output, placement_file_text(simulation));
  return exit_done;
}

ExitStatus run_as_asked(const Model& model, const RunOptions& options) {
  try {
    Simulation simulation(model, options);
    return options.only_surveys ? survey(simulation) : simulate(simulation);
  } catch (const UsageError& mistake) {
    return report_mistake(model, mistake);
  }
}

}  // namespace

int run(const Model& model, int argc, char** argv) {
  ExitStatus status = exit_done;
  const auto whole_run = [&](int) {
    const std::variant<RunOptions, ExitStatus> request = read_command_line(model, argc, argv);
    const auto* options = std::get_if<RunOptions>(&request);
    status = options != nullptr ? run_as_asked(model, *options) : std::get<ExitStatus>(request);
  };
  run_on_threads(0, 1, whole_run, [] {});
  return status;
}

}  // namespace sim
