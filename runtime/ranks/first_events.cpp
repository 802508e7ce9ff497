#include "runtime/ranks/first_events.h"

#include <malloc.h>

#include <map>

#include "runtime/core/phases.h"
#include "runtime/io/input_files.h"
#include "runtime/ranks/agreement.h"
#include "runtime/transport/mail.h"
#include "runtime/transport/parcel.h"

namespace sim {
namespace {

// Up to here every rank keeps all events until it has built the graph of the entities and cut it.
constexpr long most_events_for_graph = 200'000;

constexpr std::size_t events_in_step = 8192;

}  // namespace

FirstEvents::FirstEvents(Simulation& simulation)
    : simulation_(simulation), ranks_(*simulation.ranks()), worker_(simulation.team()[0]) {
  const auto thin_out_if_large = [this] {
    is_large_ = is_large_ || worker_.context().scheduled().size() > most_events_for_graph;
    if (is_large_) keep_own_share();
  };
  worker_.context().on_poll(thin_out_if_large);
  Phases(worker_).run_setup();
  worker_.context().on_poll(nullptr);
  thin_out_if_large();

  const PlacementPolicy& placement = simulation.options().placement;
  if (placement.kind == PlacementPolicy::Kind::file) input_file(placement.file);
  agree_on_input_files(ranks_);
  find_graph();
  keep_own_share();
  if (!ranks_.is_first()) Phases(worker_).disown_driver();
}

// The driver's events stay on rank 0, as it does.
void FirstEvents::keep_own_share() {
  const auto count = static_cast<EntityId>(ranks_.count());
  const auto own = static_cast<EntityId>(ranks_.own());
  worker_.context().take_scheduled([&](Event* event) {
    if ((event->target.id - driver_id) % count == own) return kept_.push_back(event);
    worker_.release(event);
  });
}

void FirstEvents::find_graph() {
  if (worker_.end().error()) return simulation_.set_graph({});
  if (!is_large_) return simulation_.build_graph();
  simulation_.set_graph({.stray_delay = ranks_.least(least_expected_delay(worker_, kept_))});
}

void FirstEvents::admit(Event* event) {
  const int worker = simulation_.team().placement.worker_of(event->target);
  simulation_.team()[worker - worker_.index()].events().push(event);
}

// In steps, each from all over the list, so that what a rank receives fits in the memory that its sending has freed.
void FirstEvents::scatter() {
  if (worker_.end().error()) {
    for (Event* event : kept_) worker_.release(event);
    return;
  }
  agree_on_placement(ranks_, simulation_.team().placement);
  Network& network = ranks_.network();
  Bytes incoming;
  const auto receive = [&] {
    for (int from = Network::any_rank; network.receive(from, Network::Channel::scatter, incoming);
         from = Network::any_rank) {
      for (ParcelReader reader(incoming); reader.has_more();)
        admit(unpack_event(reader, reader.next<Event>(), worker_));
    }
  };

  const std::size_t steps = ranks_.most(kept_.size()) / events_in_step + 1;
  for (std::size_t step = 0; step < steps; ++step) {
    std::map<int, Parcel> parcels;
    for (std::size_t index = step; index < kept_.size(); index += steps) {
      Event* event = kept_[index];
      const int rank = simulation_.team().placement.worker_of(event->target) / simulation_.team().size();
      if (rank == ranks_.own()) {
        admit(event);
      } else {
        pack_event(parcels[rank], *event, worker_);
        worker_.release(event);
      }
    }
    unsigned long ticket = 0;
    for (auto& [rank, parcel] : parcels)
      ticket = network.send(rank, Network::Channel::scatter, std::move(parcel.bytes));
    ranks_.settle(ticket, receive);
  }
  kept_ = std::vector<Event*>();
  malloc_trim(0);  // so that the lists and parcels do not add to the run's peak
}

}  // namespace sim
