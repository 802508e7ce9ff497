// All the notes of one committed event.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/model/description.h"
#include "runtime/observe/notes.h"

namespace sim {

struct SeenEvent : EventNote {
  std::string line;
  std::vector<std::string> further_lines;
  std::vector<SentNote> sent;
  std::vector<TakenNote> taken;
  std::optional<KeptNote> kept;
  std::vector<WaitedNote> waits;
  std::vector<UnreadNote> unread;
  RestNote rest;
};

// Of an entity type or a message type.
inline const char* type_name(const Model& model, TypeId type) {
  const long index = type - first_entity_type;
  return index < model.entities.size() ? model.entities[index].state.name
                                       : model.messages[index - model.entities.size()].name;
}

// As a trace has it. The type is 0 for an entity that has ended.
inline std::string entity_name(const Model& model, TypeId type, EntityId id) {
  const char* name = type != 0 ? type_name(model, type) : id == driver_id ? "driver" : "";
  return name + std::string(view(number_of(id)));
}

}  // namespace sim
