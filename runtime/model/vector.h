// The model's vector<T>.
#pragma once

#include <new>

#include "runtime/model/pool.h"
#include "runtime/model/sequence.h"

namespace sim {

template <class T>
class Vector : public Sequence<Vector<T>, T> {
 public:
  Vector() = default;
  [[gnu::noinline]] Vector(const Vector& other) : Vector() { append(other.items_, other.size_); }
  Vector(Vector&& other) noexcept { swap(other); }

  // By value, since 'other' may lie inside this vector.
  Vector& operator=(Vector other) noexcept {
    swap(other);
    return *this;
  }

  ~Vector() {
    shrink_to(0);
    release();
  }

  long size() const { return size_; }
  long capacity() const { return capacity_; }
  T& operator[](long index) { return items_[index]; }
  const T& operator[](long index) const { return items_[index]; }
  T* begin() { return items_; }
  T* end() { return items_ + size_; }
  const T* begin() const { return items_; }
  const T* end() const { return items_ + size_; }

  void push_back(T item) {
    make_room_for_one();
    push_reserved(static_cast<T&&>(item));
  }

  [[gnu::always_inline]] void make_room_for_one() {
    if (size_ == capacity_) [[unlikely]]
      relocate(size_ == 0 ? 1 : 2 * size_);
  }

  void push_reserved(T item) {
    new (items_ + size_) T(static_cast<T&&>(item));
    ++size_;
  }

  void push_front(T item) { this->insert(0, static_cast<T&&>(item), "", ""); }

  void pop_front(const char* name, Site site) {
    check_not_empty(size_, name, site);
    this->erase(0, name, site);
  }

  // The items must lie outside this vector.
  void append(const T* items, long count) {
    reserve(size_ + count);
    T* to = items_ + size_;
    if constexpr (std::is_trivially_copyable_v<T>) {
      for (long index = 0; index < count; ++index) new (to + index) T(items[index]);
      size_ += count;
    } else {
      // One by one, since a copy may be abandoned.
      for (long index = 0; index < count; ++index, ++size_) new (to + index) T(items[index]);
    }
  }

  void grow_to(long size) {
    reserve(size);
    for (long index = size_; index < size; ++index) new (items_ + index) T();
    size_ = size;
  }

  void shrink_to(long size) {
    for (long index = size; index < size_; ++index) items_[index].~T();
    size_ = size;
  }

  void swap(Vector& other) noexcept {
    exchange(items_, other.items_);
    exchange(size_, other.size_);
    exchange(capacity_, other.capacity_);
  }

  void reserve(long size) {
    if (size > capacity_) relocate(size > 2 * capacity_ ? size : 2 * capacity_);
  }

 private:
  void release() {
    // NOLINTNEXTLINE(bugprone-sizeof-expression)
    if (items_ != nullptr) release_items(items_, static_cast<unsigned long>(capacity_) * sizeof(T));
  }

  [[gnu::noinline]] void relocate(long capacity) {
    T* items = static_cast<T*>(allocate_items(capacity, sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
    for (long index = 0; index < size_; ++index) {
      new (items + index) T(static_cast<T&&>(items_[index]));
      items_[index].~T();
    }
    release();
    items_ = items;
    capacity_ = capacity;
  }

  T* items_ = nullptr;
  long size_ = 0;
  long capacity_ = 0;
};

}  // namespace sim
