#include "runtime/core/simulation.h"

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>

#include "runtime/core/worker.h"

namespace sim {

void Ending::merge(const Ending& other) {
  if (other.end < end || (other.end == end && error.empty())) error = other.error;
  end = std::min(end, other.end);
  last_activity = std::max(last_activity, other.last_activity);
  has_events_left = has_events_left || other.has_events_left;
  survivors.insert(survivors.end(), other.survivors.begin(), other.survivors.end());
}

Simulation::Simulation(const Model& model, RunOptions options, Membership membership)
    : model_(model),
      options_(std::move(options)),
      membership_(membership),
      payloads_{ValueType{"timeout", 0}, ValueType{"cancel", sizeof(EventId)}},
      requests_(driver_rank + 1, PlacementRequest{driver_rank}),
      founder_types_(driver_rank + 1, model.driver),
      founders_(driver_rank + 1),
      directory_(first_entity_type + static_cast<std::size_t>(model.entities.size())) {
  for (const EntityType& type : model.entities) payloads_.push_back(type.parameters);
  payloads_.insert(payloads_.end(), model.messages.begin(), model.messages.end());
  add_worker();
  if (rank_count() > 1) output_.serve_rank(membership_.rank);
}

// Every protocol that runs on several ranks has one worker for each thread.
void Simulation::add_worker() {
  workers_.push_back(std::make_unique<Worker>(*this, membership_.rank * options_.threads + own_worker_count()));
}

// A worker may hold memory from another's pool, so all let go before any pool does.
Simulation::~Simulation() {
  for (const auto& worker : workers_) worker->discard_everything();
}

Ename Simulation::add_founder(TypeId type, const Where& where) {
  const auto rank = static_cast<unsigned>(requests_.size());
  const Ename name{rank, where.kind == Where::Kind::near ? where.neighbour.cluster : rank, Ename::placed_in_setup};
  requests_.push_back({name.cluster, Worker::place_for(where)});
  founder_types_.push_back(type);
  for (const auto [listed, keeps_list] : model_.listings) {
    TypeId ancestor = type;
    while (ancestor != listed && ancestor != 0) ancestor = model_.entities[ancestor - first_entity_type].base;
    if (ancestor == listed) directory_[listed].add(name, keeps_list);
  }
  return name;
}

void Simulation::set_up() {
  worker(0).run_setup();
  const bool is_parallel = options_.threads > 1 && options_.protocol != "sequential";
  const bool needs_links =
      is_parallel || options_.only_surveys || !options_.placement_output.empty() || !options_.report_file.empty();
  graph_ = needs_links && !worker(0).error() ? expected_graph(*this)
                                             : EntityGraph{std::vector<unsigned long>(requests_.size(), 1)};
}

void Simulation::distribute(int workers, bool in_order) {
  if (!options_.report_file.empty()) census_ = take_census(*this);
  Worker& first = worker(0);
  while (own_worker_count() < workers) add_worker();
  PagedTable<Entity*> founders(requests_.size());
  founders[driver_rank] = founders_[driver_rank];
  founders_.swap(founders);
  for (const auto& worker : workers_) worker->set_founders();
  // A set-up that failed has made only some of the entities that a placement file lists.
  if (!first.error()) placement_ = Placement(*this, in_order);

  for (const auto& worker : workers_) {
    worker->begin_run();
    worker->begin_leg(first.stop_key(), infinity);
  }
  first.take_scheduled([&](Event* event) { worker(placement_.worker_of(event->target)).events().push(event); });
  first.shrink_outbox();
}

void Simulation::forget_setup() {
  requests_ = std::vector<PlacementRequest>();
  founder_types_ = std::vector<TypeId>();
  graph_ = {};
  malloc_trim(0);
}

Ending Simulation::own_ending() const {
  Ending all;
  for (const auto& worker : workers_) {
    const EventKey end = std::min(worker->stop_key(), limit());
    const bool has_failed = worker->error() && worker->error()->key == end;
    all.merge({end, worker->last_activity(), has_failed ? worker->error()->message : ""});
  }
  if (model_.looks_at_ending && all.error.empty()) note_what_is_left(all);
  return all;
}

void Simulation::note_what_is_left(Ending& ending) const {
  const auto note_if_alive = [&](const Entity* entity) {
    if (entity != nullptr && !entity->core.ended) ending.survivors.push_back(entity->core.name.rank);
  };
  std::vector<Entity*> latecomers;
  for (const auto& worker : workers_) {
    worker->list_latecomers(latecomers);
    if (limit() == no_limit || ending.has_events_left) continue;
    worker->attach_to_thread();
    worker->drop_withdrawn();
    const Event* first = worker->events().first();
    ending.has_events_left = first != nullptr && first->time != infinity;
  }
  std::for_each(founders_.begin(), founders_.end(), note_if_alive);
  std::ranges::for_each(latecomers, note_if_alive);
  worker(0).attach_to_thread();
}

void Simulation::settle(const Ending& ending) {
  ending_ = ending;
  std::ranges::sort(ending_.survivors);
  end_time_ = ending.end < no_limit ? ending.end.time : ending.last_activity;
  if (!ending.error.empty()) error_ = ending.error;
  worker(0).begin_wrap_up(end_time_);
}

void Simulation::for_each_to_wrap_up(const std::function<void(Entity&)>& visit) const {
  const auto visit_if_needed = [&](Entity* entity) {
    if (entity == nullptr) return;
    const EntityType& type = worker(0).type_of(*entity);
    if (type.finalize != nullptr || (type.end_simulation != nullptr && !entity->core.ended)) visit(*entity);
  };
  std::for_each(founders_.begin() + driver_rank + 1, founders_.end(), visit_if_needed);
  std::vector<Entity*> latecomers;
  for (const auto& worker : workers_) worker->list_latecomers(latecomers);
  std::ranges::sort(latecomers, {}, [](const Entity* entity) { return entity->core.name.rank; });
  std::ranges::for_each(latecomers, visit_if_needed);
  visit_if_needed(founders_[driver_rank]);
}

void Simulation::wrap_up(Entity& entity) {
  try {
    if (!error_) worker(0).wrap_up(entity);
  } catch (const ModelError&) {
    error_ = worker(0).failure();
  }
}

void Simulation::report_observations() {
  if (!error_) worker(0).report_observations();
}

void Simulation::wrap_up() {
  settle(own_ending());
  for_each_to_wrap_up([this](Entity& entity) { wrap_up(entity); });
  report_observations();
}

std::vector<Counters> Simulation::own_counters() const {
  std::vector<Counters> all;
  for (const auto& worker : workers_) {
    Counters& counters = all.emplace_back(worker->counters());
    counters["events"] = static_cast<double>(worker->executed());
    counters["dropped"] = static_cast<double>(worker->dropped());
    counters.try_emplace("rolled_back", 0);
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  all[0]["peak_bytes"] = 1024 * static_cast<double>(usage.ru_maxrss);
  return all;
}

}  // namespace sim
