#include "runtime/model/state_packing.h"

#include <array>
#include <bit>
#include <cstdint>

#include "runtime/core/worker.h"

namespace sim {
namespace {

struct Region {
  Address::Base base;
  std::uintptr_t start;
  std::size_t size;
};

// Globals lie at the same distance from this in every process.
const char in_program = 0;

// The last takes all that the others do not.
std::array<Region, 5> regions(const Entity& entity) {
  using Base = Address::Base;
  const Worker& worker = Worker::current();
  const Model& model = worker.simulation().model();
  const auto start = [](const void* pointer) { return std::bit_cast<std::uintptr_t>(pointer); };
  const auto lists = static_cast<std::size_t>(first_entity_type + model.entities.size());
  return {{{Base::none, 0, 1},
           {Base::entity, start(&entity), worker.type_of(entity).state.size},
           {Base::cluster, start(entity.core.cluster), model.cluster.state.size},
           {Base::directory, start(&worker.entities()), lists * sizeof(Roster)},
           {Base::program, start(&in_program), SIZE_MAX}}};
}

}  // namespace

Address address_of(const void* pointer, const Entity& entity) {
  for (const Region& region : regions(entity)) {
    const std::uintptr_t offset = std::bit_cast<std::uintptr_t>(pointer) - region.start;
    if (offset <= region.size - 1 && region.size != 0) return {region.base, static_cast<long>(offset)};
  }
  return {Address::Base::program, -1};
}

void* pointer_to(const Address& address, Entity& entity) {
  const Region region = regions(entity).at(static_cast<std::size_t>(address.base));
  return std::bit_cast<void*>(region.start + static_cast<std::uintptr_t>(address.offset));
}

}  // namespace sim
