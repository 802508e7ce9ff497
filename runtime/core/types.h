// A model's types, by their numbers.
#pragma once

#include <string>
#include <vector>

#include "runtime/model/description.h"
#include "runtime/model/text.h"

namespace sim {

class Types {
 public:
  // All that it takes to free an event, in a table small enough to stay in the cache.
  struct Disposal {
    void (*destroy)(void* payload);
    unsigned size_class;
  };

  explicit Types(const Model& model)
      : entities_(model.entities.begin()),
        payloads_{ValueType{"timeout", 0}, ValueType{"cancel", sizeof(EventId)}},
        model_(model) {
    for (const EntityType& type : model.entities) payloads_.push_back(type.parameters);
    payloads_.insert(payloads_.end(), model.messages.begin(), model.messages.end());
    for (const ValueType& type : payloads_)
      disposals_.push_back({type.destroy, Pool::size_class(sizeof(Event) + type.size)});
  }

  const Model& model() const { return model_; }
  const std::vector<ValueType>& payloads() const { return payloads_; }
  const ValueType& payload(TypeId type) const { return payloads_[type]; }
  Disposal disposal(TypeId type) const { return disposals_[type]; }
  const EntityType& entity(TypeId type) const { return entities_[type - first_entity_type]; }
  const EntityType& of(const Entity& instance) const { return entity(instance.core.type); }
  bool has_clusters() const { return model_.cluster.construct != nullptr; }

  // As "patient#7".
  std::string name_of(const Entity& instance) const {
    return of(instance).state.name + std::string(view(number_of(instance.core.name.id)));
  }

 private:
  const EntityType* entities_;
  std::vector<ValueType> payloads_;
  std::vector<Disposal> disposals_;
  const Model& model_;
};

}  // namespace sim
