// The model's deque<T>: a ring whose length is a power of two. Slots outside the deque hold a zero value.
#pragma once

#include "runtime/model/vector.h"

namespace sim {

template <class T>
class Deque : public Sequence<Deque<T>, T> {
 public:
  Deque() = default;

  [[gnu::noinline]] Deque(const Deque& other) {
    grow_to(other.size_);
    for (long index = 0; index < size_; ++index) (*this)[index] = other[index];
  }

  Deque(Deque&& other) noexcept { swap(other); }

  // By value, since 'other' may lie inside this deque.
  Deque& operator=(Deque other) noexcept {
    swap(other);
    return *this;
  }

  long size() const { return size_; }
  long capacity() const { return ring_.size(); }
  T& operator[](long index) { return ring_[slot(index)]; }
  const T& operator[](long index) const { return ring_[slot(index)]; }

  void push_back(T item) {
    grow_to(size_ + 1);
    (*this)[size_ - 1] = static_cast<T&&>(item);
  }

  void push_front(T item) {
    grow_to(size_ + 1);
    head_ = slot(-1);
    ring_[head_] = static_cast<T&&>(item);
  }

  void pop_front(const char* name, Site site) {
    this->front(name, site) = T();
    head_ = slot(1);
    --size_;
  }

  // These two move the elements on the shorter side of the index, and each exactly undoes the other.
  [[gnu::noinline]] void insert(long index, T item, const char* name, Site site) {
    if (index < 0 || index >= size_ / 2) return Sequence<Deque, T>::insert(index, static_cast<T&&>(item), name, site);
    push_front(T());
    for (long to = 0; to < index; ++to) (*this)[to] = static_cast<T&&>((*this)[to + 1]);
    (*this)[index] = static_cast<T&&>(item);
  }

  [[gnu::noinline]] void erase(long index, const char* name, Site site) {
    if (index < 0 || index >= (size_ - 1) / 2) return Sequence<Deque, T>::erase(index, name, site);
    for (long to = index; to > 0; --to) (*this)[to] = static_cast<T&&>((*this)[to - 1]);
    pop_front(name, site);
  }

  void reserve(long size) {
    if (size > ring_.size()) relocate(size);
  }

  void grow_to(long size) {
    reserve(size);
    size_ = size;
  }

  void shrink_to(long size) {
    for (; size_ > size; --size_) (*this)[size_ - 1] = T();
  }

 private:
  long slot(long index) const { return (head_ + index) & (ring_.size() - 1); }

  void swap(Deque& other) noexcept {
    ring_.swap(other.ring_);
    exchange(head_, other.head_);
    exchange(size_, other.size_);
  }

  [[gnu::noinline]] void relocate(long size) {
    long length = 4;
    while (length < size && length < 1L << 62) length *= 2;
    Vector<T> ring;
    ring.grow_to(length);
    for (long index = 0; index < size_; ++index) ring[index] = static_cast<T&&>((*this)[index]);
    ring_.swap(ring);
    head_ = 0;
  }

  Vector<T> ring_;
  long head_ = 0;
  long size_ = 0;
};

}  // namespace sim
