// Turns an entity's variables into bytes and back. Unlike a message they include buffers, and the references that
// waiting functions hold.
#pragma once

#include "runtime/model/array.h"
#include "runtime/model/buffer.h"

namespace sim {

// Where a reference points, in terms that hold in every process of one program.
struct Address {
  enum class Base : long { none, entity, cluster, directory, program };
  Base base = Base::none;
  long offset = 0;
};

Address address_of(const void* pointer, const Entity& entity);
void* pointer_to(const Address& address, Entity& entity);

class StatePacker {
 public:
  StatePacker(Packer& packer, const Entity& entity) : packer_(packer), entity_(entity) {}

  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }

 private:
  template <class T>
  [[gnu::cold, gnu::noinline]] void put(const T& value) {
    if constexpr (std::is_pointer_v<T>) {
      packer_(address_of(value, entity_));
    } else {
      packer_(value);
    }
  }

  template <class T>
  [[gnu::cold, gnu::noinline]] void put(const Span<T>& span) {
    (*this)(span.first(), span.size());
  }

  template <class Message>
  [[gnu::cold, gnu::noinline]] void put(const Buffer<Message>& buffer) {
    buffer.pack(packer_);
  }

  Packer& packer_;
  const Entity& entity_;
};

class StateUnpacker {
 public:
  StateUnpacker(Unpacker& unpacker, Entity& entity, Context& context)
      : unpacker_(unpacker), entity_(entity), context_(context) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

 private:
  template <class T>
  [[gnu::cold, gnu::noinline]] void get(T& value) {
    if constexpr (std::is_pointer_v<T>) {
      Address address;
      unpacker_(address);
      value = static_cast<T>(pointer_to(address, entity_));
    } else {
      unpacker_(value);
    }
  }

  template <class T>
  [[gnu::cold, gnu::noinline]] void get(Span<T>& span) {
    T* first = nullptr;
    long size = 0;
    (*this)(first, size);
    span = {first, size};
  }

  template <class Message>
  [[gnu::cold, gnu::noinline]] void get(Buffer<Message>& buffer) {
    buffer.unpack(unpacker_, context_);
  }

  Unpacker& unpacker_;
  Entity& entity_;
  Context& context_;
};

}  // namespace sim
