// The model's fixed arrays, which copy like any other value.
#pragma once

#include "runtime/model/vector.h"

namespace sim {

template <class T, long Length>
struct Array {
  T items[Length];

  static constexpr long size() { return Length; }

  T& at(long index, const char* name, Site site) {
    check_index(index, Length, name, site);
    return items[index];
  }
  const T& at(long index, const char* name, Site site) const {
    check_index(index, Length, name, site);
    return items[index];
  }

  // For an index that the compiler knows to be in range.
  T& operator[](long index) { return items[index]; }
  const T& operator[](long index) const { return items[index]; }

  template <class Visitor>
  void each_field(Visitor& visit) {
    for (T& item : items) visit(item);
  }
};

// A parameter written 'T a[]': the caller's array, of any length.
template <class T>
class Span {
 public:
  Span() = default;
  Span(T* first, long size) : first_(first), size_(size) {}

  template <class U, long Length>
  Span(Array<U, Length>& array) : first_(array.items), size_(Length) {}

  template <class U, long Length>
  Span(const Array<U, Length>& array) : first_(array.items), size_(Length) {}

  template <class U>
  Span(const Span<U>& other) : first_(&other[0]), size_(other.size()) {}

  T* first() const { return first_; }
  long size() const { return size_; }
  T& operator[](long index) const { return first_[index]; }

  T& at(long index, const char* name, Site site) const {
    check_index(index, size_, name, site);
    return first_[index];
  }

 private:
  T* first_ = nullptr;
  long size_ = 0;
};

template <class T>
Vector<std::remove_const_t<T>> elements_of(Span<T> span) {
  Vector<std::remove_const_t<T>> copy;
  copy.append(&span[0], span.size());
  return copy;
}

// Whether a reference parameter is bound to 'whole', or to a part of it.
template <class T, class Whole>
bool lies_in(const T& part, const Whole& whole) {
  return reinterpret_cast<unsigned long>(&part) - reinterpret_cast<unsigned long>(&whole) < sizeof whole;
}

template <class T, class Whole>
bool lies_in(const Span<T>& part, const Whole& whole) {
  return lies_in(part[0], whole);
}

}  // namespace sim
