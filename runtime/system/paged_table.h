// A table of zeros that takes memory only for the pages that are written. It suits one that has a slot for every
// initial entity, of which a worker or a rank uses only its own.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdlib>
#include <new>
#include <type_traits>
#include <utility>

namespace sim {

template <class T>
class PagedTable {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  // There must be at least one item.
  explicit PagedTable(std::size_t size) : size_(size) {
    void* pages = is_small() ? std::calloc(size, sizeof(T))  // NOLINT(bugprone-sizeof-expression)
                             : mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == nullptr || pages == MAP_FAILED) throw std::bad_alloc();
    items_ = static_cast<T*>(pages);
  }

  PagedTable(const PagedTable&) = delete;
  PagedTable& operator=(const PagedTable&) = delete;
  ~PagedTable() { is_small() ? std::free(items_) : static_cast<void>(munmap(items_, bytes())); }

  void swap(PagedTable& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
  }

  std::size_t size() const { return size_; }
  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  T& operator[](std::size_t index) const { return items_[index]; }

 private:
  // Pages of its own would cost a short run more than its events.
  bool is_small() const { return bytes() <= 32768; }
  std::size_t bytes() const { return size_ * sizeof(T); }  // NOLINT(bugprone-sizeof-expression): T may be a pointer

  T* items_ = nullptr;
  std::size_t size_;
};

}  // namespace sim
