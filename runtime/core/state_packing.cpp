#include "runtime/model/state_packing.h"

#include <bit>
#include <cstdint>
#include <optional>

#include "runtime/core/worker.h"

namespace sim {
namespace {

// Nothing if there is no such region.
std::optional<Region> region_at(Address::Base base, int index, const Entity& entity, Table<const Region> fields) {
  Worker& worker = Worker::current();
  const Model& model = worker.types().model();
  const Cluster* cluster = entity.core.cluster;
  if (index < 0) return std::nullopt;
  if (base == Address::Base::field && index < fields.size()) return fields[index];
  if (base == Address::Base::global && index < model.globals.size()) return model.globals[index];
  if (base == Address::Base::cluster && index == 0 && cluster != nullptr)
    return Region{cluster + 1, model.cluster.state.size - sizeof(Cluster)};
  if (base == Address::Base::directory && index < model.listings.size())
    return Region{&worker.context().entities(model.listings[index].type).list(), sizeof(Vector<Ename>)};
  return std::nullopt;
}

}  // namespace

// A function that has returned may have left a reference to anywhere, which is never used.
Address address_of(const void* pointer, const Entity& entity, Table<const Region> fields) {
  using enum Address::Base;
  for (const Address::Base base : {field, cluster, directory, global}) {
    for (int index = 0; const std::optional<Region> region = region_at(base, index, entity, fields); ++index) {
      const auto offset = std::bit_cast<std::uintptr_t>(pointer) - std::bit_cast<std::uintptr_t>(region->start);
      if (offset < region->size) return {base, index, static_cast<long>(offset)};
    }
  }
  return {};
}

void* pointer_to(const Address& address, const Entity& entity, Table<const Region> fields) {
  const std::optional<Region> region = region_at(address.base, address.index, entity, fields);
  return region ? static_cast<char*>(const_cast<void*>(region->start)) + address.offset : nullptr;
}

}  // namespace sim
