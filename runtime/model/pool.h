// One worker's memory for events, entities and saved states: a last-in-first-out free list for each size.
#pragma once

namespace sim {

class Pool {
 public:
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  void* allocate(unsigned long size) {
    const unsigned index = size_class(size);
    Block* block = free_[index];
    if (block == nullptr) [[unlikely]]
      return carve(index);
    free_[index] = block->next;
    return block;
  }

  // The block may come from another pool, as long as that pool outlives its use.
  void release(void* memory, unsigned long size) { release_to_class(memory, size_class(size)); }

  // For a caller that has worked out the class beforehand.
  void release_to_class(void* memory, unsigned index) {
    Block*& head = free_[index];
    auto* block = static_cast<Block*>(memory);
    block->next = head;
    head = block;
  }

  // Steps of 32 bytes up to 1 KiB, then four steps to each doubling.
  static constexpr unsigned small_classes = 32;
  static constexpr unsigned size_class(unsigned long size) {
    const unsigned long last = size - 1;
    if (last < 1024) return static_cast<unsigned>(last / 32);
    const int top = 63 - __builtin_clzl(last);
    return small_classes + 4 * static_cast<unsigned>(top - 10) + static_cast<unsigned>((last >> (top - 2)) & 3);
  }

 private:
  struct Block {
    Block* next;
  };

  static constexpr unsigned class_count = small_classes + 4 * 54;

  void* carve(unsigned index);

  Block* free_[class_count] = {};
  Block* slabs_ = nullptr;
  char* unused_ = nullptr;
  char* slab_end_ = nullptr;
  unsigned long slab_size_ = 0;
};

// Comes before memory is asked of the system. A speculative event that wants much is abandoned until it is certain.
void expect_allocation(unsigned long bytes);

// Memory for the model's containers.
void* allocate_items(long count, unsigned long item_size);
void release_items(void* items, unsigned long bytes);

}  // namespace sim
