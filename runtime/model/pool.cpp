#include "runtime/model/pool.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace sim {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t first_slab = std::size_t{64} << 10;
constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t largest_slab = 8 * huge_page;

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

}  // namespace

Pool::~Pool() {
  while (slabs_ != nullptr) {
    Block* next = slabs_->next;
    std::free(slabs_);
    slabs_ = next;
  }
}

void* Pool::carve(unsigned index) {
  const std::size_t size = index < small_classes
                               ? std::size_t{32} * (index + 1)
                               : (std::size_t{5} + (index - small_classes) % 4) << (8 + (index - small_classes) / 4);
  // Blocks are cut two at a time where one alone would leave the next across cache lines.
  const std::size_t needed = size % cache_line == 0 ? size : 2 * size;
  expect_allocation(needed);
  if (static_cast<std::size_t>(slab_end_ - unused_) < needed) {
    slab_size_ = std::clamp(4 * slab_size_, first_slab, largest_slab);
    const std::size_t wanted = std::max(slab_size_, needed + cache_line);
    const std::size_t alignment = wanted >= huge_page / 2 ? huge_page : cache_line;
    const std::size_t bytes = round_up(wanted, alignment);
    auto* slab = static_cast<char*>(std::aligned_alloc(alignment, bytes));
    if (slab == nullptr) throw std::bad_alloc();
    // Events are visited in no useful order, so small pages would cost a TLB miss each.
    if (alignment == huge_page) madvise(slab, bytes, MADV_HUGEPAGE);
    slabs_ = new (slab) Block{slabs_};
    unused_ = slab + cache_line;
    slab_end_ = slab + bytes;
  }
  char* block = unused_;
  unused_ += needed;
  if (needed != size) release(block + size, size);
  return block;
}

}  // namespace sim
