#include "runtime/protocols/optimistic/past.h"

#include <cstring>

namespace sim {

Past::Past(Worker& worker, Entity& entity, std::span<Record* const> records)
    : worker_(worker),
      entity_(entity),
      records_(records),
      position_(records.size()),
      copied_bytes_(worker.types().of(entity).speculation.copied_bytes),
      present_(std::memcpy(worker.pool().allocate(copied_bytes_), &entity, copied_bytes_)) {}

Past::~Past() {
  visit(records_.size());
  worker_.pool().release(present_, copied_bytes_);
}

// Changes to shared variables are mixed with those of the cluster's other members, so they must stay. All that runs in
// the past of such a model is guards that read no variable.
void Past::swap_logged(Record& record) const {
  if (entity_.core.cluster == nullptr) record.changes = swap_all(record.changes);
}

void Past::move_to(std::size_t state) {
  while (position_ > state) {
    Record& record = *records_[--position_];
    swap_logged(record);
    for (std::size_t index = record.buffer_count; index-- > 0;) {
      const BufferChange& change = record.buffer_changes()[index];
      change.appended ? change.list->unlink(change.link) : change.list->relink(change.link);
    }
  }
  while (position_ < state) {
    Record& record = *records_[position_++];
    swap_logged(record);
    for (const BufferChange& change : record.buffer_changes())
      change.appended ? change.list->link_last(worker_.context(), change.link) : change.list->unlink(change.link);
  }
}

bool Past::visit(std::size_t state) {
  const void* copied = copied_part(state);
  if (copied == nullptr) return false;
  move_to(state);
  std::memcpy(static_cast<void*>(&entity_), copied, copied_bytes_);
  return true;
}

void* Past::copied_part(std::size_t state) {
  while (state < records_.size() && records_[state]->is_passive()) ++state;
  return state < records_.size() ? records_[state]->saved : present_;
}

}  // namespace sim
