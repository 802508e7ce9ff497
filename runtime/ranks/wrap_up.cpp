#include "runtime/ranks/wrap_up.h"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "runtime/core/worker.h"
#include "runtime/transport/parcel.h"
#include "runtime/transport/ranks.h"

namespace sim {
namespace {

// Rank 0 holds one batch from every other.
std::size_t batch_size(const Ranks& ranks) {
  return std::clamp<std::size_t>((16 << 20) / static_cast<std::size_t>(ranks.count()), 4 << 10, 256 << 10);
}

void gather_endings(Simulation& simulation) {
  Parcel parcel;
  const Ending own = simulation.own_ending();
  parcel(own.end, own.last_activity);
  parcel.write_text(own.error);
  parcel(own.has_events_left, own.survivors.size());
  for (const EntityId survivor : own.survivors) parcel(survivor);
  for (const Counters& counters : simulation.counters()) {
    parcel(counters.size());
    for (const auto& [name, value] : counters) {
      parcel.write_text(name);
      parcel(value);
    }
  }

  Ending all = own;
  simulation.ranks()->gather(std::move(parcel.bytes), [&](int rank, const Bytes& message) {
    if (rank == 0) return;
    ParcelReader reader(message);
    Ending theirs{reader.next<EventKey>(), reader.next<double>(), std::string(reader.next_text()), reader.next<bool>()};
    theirs.survivors.resize(reader.next<std::size_t>());
    for (EntityId& survivor : theirs.survivors) reader(survivor);
    all.merge(theirs);
    while (reader.has_more()) {
      Counters counters;
      for (auto left = reader.next<std::size_t>(); left > 0; --left) {
        const std::string name(reader.next_text());
        counters[name] = reader.next<double>();
      }
      simulation.add_counters(std::move(counters));
    }
  });
  simulation.settle(all);
}

// A cluster goes with the first of its members, and its 'members' then says how many will come in all. An empty batch
// ends the stream.
void send_entities(Simulation& simulation, const std::vector<Entity*>& entities) {
  Ranks& ranks = *simulation.ranks();
  for (const bool counting : {false, true}) {
    for (Entity* entity : entities) {
      if (Cluster* cluster = entity->core.cluster) cluster->members = counting ? cluster->members + 1 : 0;
    }
  }
  Parcel batch;
  for (Entity* entity : entities) {
    batch(entity->core);
    if (Cluster* cluster = entity->core.cluster) {
      batch(cluster->root, cluster->members);
      if (cluster->members != 0) simulation.model().cluster.state.pack(batch, cluster);
      cluster->members = 0;
    }
    StatePacker packer(batch, *entity);
    simulation.team()[0].types().of(*entity).pack(packer, *entity);
    if (batch.bytes.size() >= batch_size(ranks)) ranks.send(0, std::exchange(batch.bytes, {}));
  }
  if (!batch.bytes.empty()) ranks.send(0, std::move(batch.bytes));
  ranks.send(0, {});
}

// The other ranks' entities, merged into one order.
class Visitors {
 public:
  explicit Visitors(Simulation& simulation)
      : simulation_(simulation),
        worker_(simulation.team()[0]),
        cluster_type_(simulation.model().cluster.state),
        streams_(static_cast<std::size_t>(simulation.ranks()->count())) {
    for (int rank = 1; rank < simulation.ranks()->count(); ++rank) look_at_next(rank);
  }

  Visitors(const Visitors&) = delete;
  Visitors& operator=(const Visitors&) = delete;

  // After an error the rest are never run, but their ranks are waiting to send them.
  ~Visitors() {
    for (; !next_.empty(); next_.pop()) {
      while (!simulation_.ranks()->receive(next_.top().second).empty()) continue;
    }
    for (const auto& [root, cluster] : clusters_) release_value(cluster_type_, cluster, worker_.pool());
  }

  void wrap_up_before(EntityId bound) {
    while (!next_.empty() && next_.top().first < bound && !simulation_.error()) {
      const int rank = next_.top().second;
      next_.pop();
      Entity& entity = unpack(streams_[static_cast<std::size_t>(rank)]);
      simulation_.wrap_up(entity);
      release(entity);
      look_at_next(rank);
    }
  }

 private:
  struct Stream {
    Bytes batch;
    ParcelReader reader{batch};
    EntityCore core;  // of the entity that the reader is in
  };

  void look_at_next(int rank) {
    Stream& stream = streams_[static_cast<std::size_t>(rank)];
    if (!stream.reader.has_more()) {
      stream.batch = simulation_.ranks()->receive(rank);
      stream.reader = ParcelReader(stream.batch);
      if (stream.batch.empty()) return;
    }
    stream.reader(stream.core);
    next_.emplace(stream.core.name.id, rank);
  }

  Cluster* unpack_cluster(ParcelReader& reader) {
    Cluster*& cluster = clusters_[reader.next<EntityId>()];
    if (reader.next<long>() != 0) {
      cluster = static_cast<Cluster*>(worker_.pool().allocate(cluster_type_.size));
      cluster_type_.unpack(reader, cluster);
    }
    return cluster;
  }

  Entity& unpack(Stream& stream) {
    const EntityType& type = worker_.types().entity(stream.core.type);
    void* memory = worker_.pool().allocate(type.state.size);
    type.construct(memory);
    Entity& entity = *static_cast<Entity*>(memory);
    entity.core = stream.core;
    if (entity.core.cluster != nullptr) entity.core.cluster = unpack_cluster(stream.reader);
    StateUnpacker unpacker(stream.reader, entity, worker_.context());
    type.unpack(unpacker, entity);
    return entity;
  }

  void release(Entity& entity) {
    Cluster* cluster = entity.core.cluster;
    const EntityType& type = worker_.types().of(entity);
    if (type.clear_buffers != nullptr) type.clear_buffers(entity, worker_.context());
    release_value(type.state, &entity, worker_.pool());
    if (cluster == nullptr || --cluster->members != 0) return;
    clusters_.erase(cluster->root);
    release_value(cluster_type_, cluster, worker_.pool());
  }

  Simulation& simulation_;
  Worker& worker_;
  const ValueType& cluster_type_;
  std::vector<Stream> streams_;  // by the rank that sends

  // The next entity of each stream that has one, and the rank that sends it.
  std::priority_queue<std::pair<EntityId, int>, std::vector<std::pair<EntityId, int>>, std::greater<>> next_;

  std::unordered_map<EntityId, Cluster*> clusters_;  // those with members yet to come, by root
};

}  // namespace

void wrap_up_on_ranks(Simulation& simulation) {
  gather_endings(simulation);
  std::vector<Entity*> own;
  simulation.for_each_to_wrap_up([&](Entity& entity) { own.push_back(&entity); });
  if (!simulation.ranks()->is_first()) return send_entities(simulation, own);

  constexpr EntityId after_all = std::numeric_limits<EntityId>::max();
  Visitors visitors(simulation);
  for (Entity* entity : own) {
    visitors.wrap_up_before(entity->core.name.id == driver_id ? after_all : entity->core.name.id);
    simulation.wrap_up(*entity);
  }
  visitors.wrap_up_before(after_all);
  simulation.report_observations();
}

}  // namespace sim
