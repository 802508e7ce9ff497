#include "runtime/core/simulation.h"

#include <algorithm>

#include "runtime/core/worker.h"

namespace sim {

Simulation::Simulation(const Model& model, RunOptions options)
    : model_(model),
      options_(std::move(options)),
      payloads_{ValueType{"timeout", 0}, ValueType{"cancel", sizeof(EventId)}},
      requests_(driver_rank + 1, PlacementRequest{driver_rank}),
      founder_types_(driver_rank + 1, model.driver),
      founders_(driver_rank + 1),
      directory_(first_entity_type + static_cast<std::size_t>(model.entities.size())) {
  for (const EntityType& type : model.entities) payloads_.push_back(type.parameters);
  payloads_.insert(payloads_.end(), model.messages.begin(), model.messages.end());
  workers_.push_back(std::make_unique<Worker>(*this, 0));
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
  directory_[0].push_back(name);
  for (; type != 0; type = model_.entities[type - first_entity_type].base) directory_[type].push_back(name);
  return name;
}

void Simulation::set_up() {
  worker(0).run_setup();
  const bool is_parallel = options_.threads > 1 && options_.protocol != "sequential";
  const bool needs_links = is_parallel || options_.only_surveys || !options_.placement_output.empty();
  graph_ = needs_links && !worker(0).error() ? expected_graph(*this)
                                             : EntityGraph{std::vector<unsigned long>(requests_.size(), 1)};
}

void Simulation::distribute(int workers, bool in_order) {
  Worker& first = worker(0);
  while (worker_count() < workers) workers_.push_back(std::make_unique<Worker>(*this, worker_count()));
  founders_.resize(requests_.size());
  // A set-up that failed has made only some of the entities that a placement file lists.
  if (!first.error()) placement_ = Placement(*this, in_order);

  const EventKey end = std::min(first.end(), end_of(options_.until.value_or(maxclock_)));
  for (const auto& worker : workers_) worker->begin_run(end);
  first.take_scheduled([&](Event* event) { worker(placement_.worker_of(event->target)).events().push(event); });
}

void Simulation::settle_ending() {
  EventKey end = no_limit;
  for (const auto& worker : workers_) {
    end = std::min(end, worker->end());
    end_time_ = std::max(end_time_, worker->last_activity());
  }
  if (end < no_limit) end_time_ = end.time;
  for (const auto& worker : workers_) {
    if (worker->error() && worker->error()->key == end) error_ = worker->error()->message;
  }
}

void Simulation::wrap_up() {
  settle_ending();
  if (error_) return;

  std::vector<Entity*> entities(founders_.begin() + driver_rank + 1, founders_.end());
  std::erase(entities, nullptr);
  const auto founders = static_cast<std::ptrdiff_t>(entities.size());
  for (const auto& worker : workers_) worker->list_latecomers(entities);
  std::sort(entities.begin() + founders, entities.end(),
            [](const Entity* a, const Entity* b) { return a->core.name < b->core.name; });
  if (founders_[driver_rank] != nullptr) entities.push_back(founders_[driver_rank]);

  try {
    worker(0).run_wrap_up(entities, end_time_);
  } catch (const ModelError&) {
    error_ = worker(0).failure();
  }
}

}  // namespace sim
