// A model's tables of waits and buffers, arranged for looking at an entity from outside.
#pragma once

#include <vector>

#include "runtime/model/description.h"
#include "runtime/observe/notes.h"

namespace sim {

class WaitTables {
 public:
  using Condition = SourceTables::Condition;

  explicit WaitTables(const Model& model);

  // These two give an index in SourceTables::waits. The second gives RestNote::no_wait unless the entity is blocked.
  int index_of(const Entity& entity, int number) const { return types_[entity.core.type].first_wait + number - 1; }
  int current_wait(const Entity& entity) const;

  bool is_stable(int wait) const { return model_.source.waits[wait].is_stable; }
  const std::vector<Condition>& conditions_of(int wait) const { return waits_[wait].conditions; }

  // The types whose candidates the wait's guards tell apart, each once.
  const std::vector<TypeId>& searched_by(int wait) const { return waits_[wait].searched; }

  const std::vector<SourceTables::Buffer>& buffers_of(const Entity& entity) const {
    return types_[entity.core.type].buffers;
  }

  // The entity must receive that type.
  const BufferList& buffer(const Entity& entity, TypeId message) const;

 private:
  struct Type {
    int first_wait = 0;
    std::vector<SourceTables::Buffer> buffers;
  };

  struct Wait {
    std::vector<Condition> conditions;
    std::vector<TypeId> searched;
  };

  const Model& model_;
  std::vector<Type> types_;  // by TypeId
  std::vector<Wait> waits_;
};

}  // namespace sim
