#include "runtime/experiments/experiment.h"

#include <csignal>

#include "runtime/experiments/collector.h"
#include "runtime/experiments/crew.h"
#include "runtime/experiments/interruption.h"
#include "runtime/experiments/rounds.h"
#include "runtime/experiments/run_spools.h"
#include "support/digest.h"

namespace sim {
namespace {

// Each of the other ranks is sent its share of a round, and does all of it before it hands any in, so that none waits
// for another while it has runs to do. A message with nothing in it ends its outcomes, or the experiment.
ExitStatus help_first_rank(const Plan& plan, Ranks& ranks) {
  std::vector<Bytes> outcomes;
  const auto keep = [&](const Run& run, const RunOutcome& outcome) {
    Parcel parcel;
    parcel.write(&run, sizeof run);
    write_outcome(parcel, outcome);
    outcomes.push_back(std::move(parcel.bytes));
  };
  Crew crew(plan, keep, [] { return false; });
  for (Bytes message; !(message = ranks.receive(0)).empty();) {
    Fields fields(as_text(message));
    std::vector<Run> share(fields.next<std::size_t>());
    for (Run& run : share) run = fields.next<Run>();
    crew.run(share);
    ranks.most(received_signal());
    outcomes.emplace_back();
    for (Bytes& outcome : std::exchange(outcomes, {})) ranks.send(0, std::move(outcome));
  }
  serve_run_spools(plan.options(), ranks);
  return exit_done;
}

// Returns the signal that interrupted any of them, or 0.
int run_on_ranks(const std::vector<Run>& runs, Ranks& ranks, Crew& crew, Collector& collector) {
  std::vector<std::vector<Run>> shares(static_cast<std::size_t>(ranks.count()));
  for (std::size_t index = 0; index < runs.size(); ++index) shares[index % shares.size()].push_back(runs[index]);
  for (int rank = 1; rank < ranks.count(); ++rank) {
    const std::vector<Run>& share = shares[static_cast<std::size_t>(rank)];
    Parcel parcel;
    parcel(share.size());
    parcel.write(share.data(), share.size() * sizeof(Run));
    ranks.send(rank, std::move(parcel.bytes));
  }
  crew.run(shares[0]);
  const int signal = ranks.most(received_signal());
  for (int rank = 1; rank < ranks.count(); ++rank) {
    for (Bytes message; !(message = ranks.receive(rank)).empty();) {
      Fields fields(as_text(message));
      const auto run = fields.next<Run>();
      collector.take(run, read_outcome(fields));
    }
  }
  return signal;
}

// Each rank has read the file on its own machine.
void agree_on_scenarios(const Plan& plan, Ranks& ranks) {
  Parcel parcel;
  for (const Scenario& scenario : plan.scenarios()) write_values(parcel, scenario.values);
  const auto [least, most] = ranks.range_of(digest_of(as_text(parcel.bytes)));
  if (least != most) throw UsageError("the file of --scenarios is not the same on every rank");
}

void dismiss_others(Ranks* ranks) {
  for (int rank = 1; ranks != nullptr && rank < ranks->count(); ++rank) ranks->send(rank, {});
}

ExitStatus lead(const Plan& plan, Ranks* ranks, Collector& collector) {
  ReplicationRounds rounds(plan);
  int signal = 0;
  {
    // The other ranks' runs come only at the end of a round, so it is no use to wait for them.
    Crew crew(
        plan, [&](const Run& run, RunOutcome outcome) { collector.take(run, std::move(outcome)); },
        [&] { return collector.keep_up() && ranks == nullptr; });
    for (std::vector<Run> runs; !(runs = rounds.next(collector.records())).empty();) {
      const std::size_t planned = runs.back().number + 1;
      runs = collector.expect(runs);
      if (ranks == nullptr) crew.run(runs);
      signal = ranks != nullptr ? run_on_ranks(runs, *ranks, crew, collector) : received_signal();
      if (collector.records().size() != planned) break;
    }
  }
  return collector.finish(signal, rounds);
}

}  // namespace

ExitStatus run_experiment(const Plan& plan, Ranks* ranks) {
  // If whoever started this program ignores the signal, the children's statuses would be thrown away.
  std::signal(SIGCHLD, SIG_DFL);
  if (ranks != nullptr) agree_on_scenarios(plan, *ranks);
  catch_interruptions();
  prepare_run_spools(plan.options(), ranks);
  if (ranks != nullptr && !ranks->is_first()) return help_first_rank(plan, *ranks);
  try {
    Collector collector(plan);
    const ExitStatus status = lead(plan, ranks, collector);
    dismiss_others(ranks);
    write_experiment_records(plan.model(), plan.options(), collector.records(), ranks);
    end_run_spools(plan.options(), ranks, collector.may_go_on());
    return status;
  } catch (const UsageError&) {
    dismiss_others(ranks);
    end_run_spools(plan.options(), ranks, true);
    throw;
  }
}

}  // namespace sim
