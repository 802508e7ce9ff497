// Turns values into bytes and back, for messages that leave their worker. A type that is not plain bytes either has
// pack() and unpack(), or lists its members in each_field().
#pragma once

#include <type_traits>

namespace sim {

// For making a call on each of a type's fields, from left to right. Clang takes no more than 256 in a fold.
using InOrder = int[];

class Packer {
 public:
  virtual void write(const void* bytes, unsigned long size) = 0;

  template <class... Values>
  void operator()(const Values&... values) {
    static_cast<void>(InOrder{0, (put(values), 0)...});
  }

 protected:
  ~Packer() = default;

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      write(&value, sizeof value);
    } else if constexpr (requires { value.pack(*this); }) {
      value.pack(*this);
    } else {
      const_cast<T&>(value).each_field(*this);  // one list of fields serves both ways, and nothing is written
    }
  }
};

// Fills values that are newly made.
class Unpacker {
 public:
  explicit Unpacker(const char* bytes) : next_(bytes) {}

  const char* position() const { return next_; }

  void read(void* bytes, unsigned long size) {
    __builtin_memcpy(bytes, next_, size);
    next_ += size;
  }

  template <class... Values>
  void operator()(Values&... values) {
    static_cast<void>(InOrder{0, (get(values), 0)...});
  }

 private:
  template <class T>
  void get(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      read(&value, sizeof value);
    } else if constexpr (requires { value.unpack(*this); }) {
      value.unpack(*this);
    } else {
      value.each_field(*this);
    }
  }

  const char* next_;
};

}  // namespace sim
