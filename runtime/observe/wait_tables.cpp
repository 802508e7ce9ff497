#include "runtime/observe/wait_tables.h"

#include <algorithm>

#include "runtime/core/values.h"

namespace sim {

WaitTables::WaitTables(const Model& model)
    : model_(model), types_(first_entity_type + model.entities.size()), waits_(model.source.waits.size()) {
  for (auto wait = static_cast<int>(waits_.size()); wait-- > 0;)
    types_[model.source.waits[wait].entity].first_wait = wait;
  for (const SourceTables::Buffer& buffer : model.source.buffers) types_[buffer.entity].buffers.push_back(buffer);
  for (const Condition& condition : model.source.conditions) {
    Wait& wait = waits_[condition.wait];
    wait.conditions.push_back(condition);
    if (condition.is_searched && std::ranges::count(wait.searched, condition.message) == 0)
      wait.searched.push_back(condition.message);
  }
}

int WaitTables::current_wait(const Entity& entity) const {
  const int number = waiting_at(entity, model_.entities[entity.core.type - first_entity_type].speculation);
  return number > 0 ? index_of(entity, number) : RestNote::no_wait;
}

const BufferList& WaitTables::buffer(const Entity& entity, TypeId message) const {
  const unsigned long offset = std::ranges::find(buffers_of(entity), message, &SourceTables::Buffer::message)->offset;
  return *reinterpret_cast<const BufferList*>(reinterpret_cast<const char*>(&entity) + offset);
}

}  // namespace sim
