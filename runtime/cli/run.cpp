// A built model's main(): the command line, the three phases, and the exit status.
#include <chrono>
#include <cstdio>

#include "runtime/cli/command_line.h"
#include "runtime/core/threads.h"
#include "runtime/core/worker.h"
#include "runtime/observe/stats.h"
#include "runtime/protocols/protocols.h"

namespace sim {
namespace {

ExitStatus simulate(const Model& model, const RunOptions& options) {
  const Protocol& protocol = *find_protocol(options.protocol);
  const auto started = std::chrono::steady_clock::now();
  Simulation simulation(model, options);
  Output& output = simulation.output();
  // Before the run, so that a path that cannot be written does not cost its results.
  if (!options.stats_file.empty()) output.perform(OutputAction::append_to_file, options.stats_file, "");

  simulation.set_up();
  if (!simulation.worker(0).error()) protocol.run(simulation);
  simulation.wrap_up();

  output.finish();
  if (simulation.error()) std::fputs(simulation.error()->c_str(), stderr);
  if (!options.stats_file.empty()) {
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
    // Emptying /dev/stdout would lose the model's output.
    if (!options.stats_file.starts_with("/dev/")) output.perform(OutputAction::create_file, options.stats_file, "");
    output.perform(OutputAction::write_to_file, options.stats_file,
                   stats_json(simulation, protocol.algorithm, wall.count()));
    output.finish();
  }
  return simulation.error() ? exit_model_error : exit_done;
}

}  // namespace

int run(const Model& model, int argc, char** argv) {
  ExitStatus status = exit_done;
  const auto whole_run = [&](int) {
    const std::variant<RunOptions, ExitStatus> request = read_command_line(model, argc, argv);
    const auto* options = std::get_if<RunOptions>(&request);
    status = options != nullptr ? simulate(model, *options) : std::get<ExitStatus>(request);
  };
  run_on_threads(0, 1, whole_run, [] {});
  return status;
}

}  // namespace sim
