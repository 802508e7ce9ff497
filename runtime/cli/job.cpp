#include "runtime/cli/job.h"

#include <malloc.h>

#include <cstdio>

#include "runtime/ranks/first_events.h"
#include "runtime/ranks/wrap_up.h"
#include "runtime/simulation/choice.h"

namespace sim {
namespace {

std::string algorithms_for_ranks() {
  std::string list;
  for (const ProtocolFacts& facts : protocol_facts) {
    if (facts.runs_on_ranks) list.append(list.empty() ? "" : ", ").append(facts.name);
  }
  return list.replace(list.rfind(','), 1, " and");
}

}  // namespace

std::unique_ptr<Ranks> join_job(const Launch& launch, std::string& problem) {
  std::unique_ptr<Network> network = start_network(launch, problem);
  if (network == nullptr || network->size() == 1) return nullptr;
  if (network->rank() != 0) name_process("rank " + std::to_string(network->rank()));
  if (network->rank() != 0 && std::freopen("/dev/null", "w", stdout) == nullptr) fatal("cannot open /dev/null");
  // mpirun makes standard output a terminal, which would cost a write for each line.
  std::setvbuf(stdout, nullptr, _IOFBF, BUFSIZ);
  return std::make_unique<Ranks>(std::move(network));
}

ExitStatus report_failed_launch(const Model& model, const Launch& launch, const std::string& problem) {
  // Rank 0 speaks for all, unless it may not know that there are others.
  if (launch.rank != 0 && launch.knows_size) return exit_done;
  const std::string started = launch.least_size == 1
                                  ? "MPI is asked for"
                                  : std::string("the launcher started ") + (launch.knows_size ? "" : "at least ") +
                                        std::to_string(launch.least_size) + " processes";
  std::fprintf(stderr, "%s: error: %s, but %s\nTo run separate simulations, set SIMC_NO_MPI=1.\n", model.name,
               started.c_str(), problem.c_str());
  return exit_failed;
}

void check_fit_for_ranks(const RunOptions& options, int ranks) {
  const std::string on_ranks = "on " + std::to_string(ranks) + " ranks";
  if (options.only_surveys || !options.placement_output.empty()) {
    throw UsageError(std::string(options.only_surveys ? "--survey" : "--write-placement") + " does not work " +
                     on_ranks + "; run it without mpirun");
  }
  if (const Protocol* protocol = find_protocol(options.protocol); protocol != nullptr && !protocol->runs_on_ranks) {
    throw UsageError("the protocol '" + options.protocol + "' runs in one process; " + on_ranks +
                     " use --protocol conservative, optimistic or auto, or one of " + algorithms_for_ranks());
  }
  if (long{options.threads} * ranks > Placement::most_workers) {
    throw UsageError(std::to_string(options.threads) + " threads " + on_ranks + " are more than the " +
                     std::to_string(Placement::most_workers) + " workers that a run can have");
  }
}

void run_with_other_ranks(Simulation& simulation, Legs& legs) {
  FirstEvents first_events(simulation);
  simulation.output().resume();
  simulation.distribute(choose_plan(simulation));
  first_events.scatter();
  if (!legs.run()) return;
  malloc_trim(0);  // so that wrap-up does not add to the protocol's peak
  wrap_up_on_ranks(simulation);
}

}  // namespace sim
