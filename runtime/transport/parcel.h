// A message between ranks while it is being written.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

#include "runtime/model/packing.h"
#include "runtime/transport/network.h"

namespace sim {

struct Parcel final : Packer {
  // Inlined into a long run of writes, it draws false warnings from GCC 12.
  [[gnu::noinline]] void write(const void* from, unsigned long count) override {
    bytes.resize(bytes.size() + count);
    if (count != 0) std::memcpy(bytes.data() + (bytes.size() - count), from, count);
  }

  void write_text(std::string_view text) {
    (*this)(text.size());
    write(text.data(), text.size());
  }

  Bytes bytes;
};

// The message must outlive it.
class ParcelReader : public Unpacker {
 public:
  explicit ParcelReader(const Bytes& message) : Unpacker(message.data()), end_(message.data() + message.size()) {}

  bool has_more() const { return position() != end_; }

  template <class T>
  T next() {
    T value{};
    (*this)(value);
    return value;
  }

  std::string_view next_text() {
    const auto size = next<std::size_t>();
    const std::string_view text(position(), size);
    static_cast<Unpacker&>(*this) = Unpacker(position() + size);
    return text;
  }

 private:
  const char* end_;
};

}  // namespace sim
