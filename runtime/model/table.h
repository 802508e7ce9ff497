// A view of one of the generated file's arrays. std::span would do, but its header is slow to compile.
#pragma once

namespace sim {

template <class T>
class Table {
 public:
  constexpr Table() = default;

  template <long Size>
  constexpr Table(T (&items)[Size]) : items_(items), size_(Size) {}

  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  long size() const { return size_; }
  T& operator[](long index) const { return items_[index]; }

 private:
  T* items_ = nullptr;
  long size_ = 0;
};

}  // namespace sim
