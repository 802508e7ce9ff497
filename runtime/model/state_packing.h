// Turns an entity's variables into bytes and back. Unlike a message they include buffers, and the references that
// waiting functions hold.
#pragma once

#include "runtime/model/array.h"
#include "runtime/model/buffer.h"
#include "runtime/model/table.h"

namespace sim {

struct Region {
  const void* start;
  unsigned long size;
};

// Where a reference points, in terms that hold in every process and every build of one model.
struct Address {
  enum class Base : int { none, field, cluster, directory, global };
  Base base = Base::none;
  int index = 0;
  long offset = 0;
};

// 'fields' are the entity's own.
Address address_of(const void* pointer, const Entity& entity, Table<const Region> fields);
void* pointer_to(const Address& address, const Entity& entity, Table<const Region> fields);

template <class T>
inline constexpr bool is_reference = std::is_pointer_v<T>;
template <class T>
inline constexpr bool is_reference<Span<T>> = true;

template <class... Values>
consteval bool has_reference() {
  constexpr bool flags[] = {false, is_reference<Values>...};
  for (const bool flag : flags) {
    if (flag) return true;
  }
  return false;
}

class StatePacker {
 public:
  StatePacker(Packer& packer, const Entity& entity) : packer_(packer), entity_(entity) {}

  // Takes all the entity's fields at once, since a reference may point to any of them.
  template <class... Values>
  void operator()(const Values&... values) {
    if constexpr (has_reference<Values...>()) {
      const Region fields[] = {{&values, sizeof(Values)}...};  // NOLINT(bugprone-sizeof-expression)
      fields_ = fields;
      static_cast<void>(InOrder{0, (put(values), 0)...});
    } else {
      static_cast<void>(InOrder{0, (put(values), 0)...});
    }
  }

 private:
  template <class T>
  [[gnu::cold, gnu::noinline]] void put(const T& value) {
    if constexpr (std::is_pointer_v<T>) {
      packer_(address_of(value, entity_, fields_));
    } else {
      packer_(value);
    }
  }

  template <class T>
  [[gnu::cold, gnu::noinline]] void put(const Span<T>& span) {
    packer_(address_of(span.first(), entity_, fields_), span.size());
  }

  template <class Message>
  void put(const Buffer<Message>& buffer) {
    buffer.pack(packer_);
  }

  Packer& packer_;
  const Entity& entity_;
  Table<const Region> fields_;
};

class StateUnpacker {
 public:
  StateUnpacker(Unpacker& unpacker, Entity& entity, Context& context)
      : unpacker_(unpacker), entity_(entity), context_(context) {}

  template <class... Values>
  void operator()(Values&... values) {
    if constexpr (has_reference<Values...>()) {
      const Region fields[] = {{&values, sizeof(Values)}...};  // NOLINT(bugprone-sizeof-expression)
      fields_ = fields;
      static_cast<void>(InOrder{0, (get(values), 0)...});
    } else {
      static_cast<void>(InOrder{0, (get(values), 0)...});
    }
  }

 private:
  template <class T>
  [[gnu::cold, gnu::noinline]] void get(T& value) {
    if constexpr (std::is_pointer_v<T>) {
      Address address;
      unpacker_(address);
      value = static_cast<T>(pointer_to(address, entity_, fields_));
    } else {
      unpacker_(value);
    }
  }

  template <class T>
  [[gnu::cold, gnu::noinline]] void get(Span<T>& span) {
    T* first = nullptr;
    long size = 0;
    get(first);
    get(size);
    span = {first, size};
  }

  template <class Message>
  void get(Buffer<Message>& buffer) {
    buffer.unpack(unpacker_, context_);
  }

  Unpacker& unpacker_;
  Entity& entity_;
  Context& context_;
  Table<const Region> fields_;
};

}  // namespace sim
