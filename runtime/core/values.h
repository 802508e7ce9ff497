// Reading, copying and destroying values whose type is known only by its description.
#pragma once

#include <cstring>

#include "runtime/model/description.h"

namespace sim {

inline void* copy_value(const ValueType& type, const void* value, Pool& pool) {
  void* memory = pool.allocate(type.size);
  if (type.copy != nullptr) {
    type.copy(memory, value);
  } else {
    std::memcpy(memory, value, type.size);
  }
  return memory;
}

inline void move_value(const ValueType& type, void* to, void* from) {
  if (type.move != nullptr) {
    type.move(to, from);
  } else {
    std::memcpy(to, from, type.size);
  }
}

inline void pack_value(const ValueType& type, Packer& packer, const void* value) {
  type.pack != nullptr ? type.pack(packer, value) : packer.write(value, type.size);
}

inline void unpack_value(const ValueType& type, Unpacker& unpacker, void* memory) {
  type.unpack != nullptr ? type.unpack(unpacker, memory) : unpacker.read(memory, type.size);
}

inline void destroy_value(const ValueType& type, void* value) {
  if (type.destroy != nullptr) type.destroy(value);
}

inline void release_value(const ValueType& type, void* value, Pool& pool) {
  destroy_value(type, value);
  pool.release(value, type.size);
}

// A buffered message, once it is in no list.
inline void release_link(const ValueType& message, BufferLink* link, Pool& pool) {
  destroy_value(message, link + 1);
  pool.release(link, sizeof(BufferLink) + message.size);
}

inline int waiting_at(const Entity& entity, const Speculation& facts) {
  if (facts.waiting_at_offset == 0) return not_waiting;
  return *reinterpret_cast<const int*>(reinterpret_cast<const char*>(&entity) + facts.waiting_at_offset);
}

}  // namespace sim
