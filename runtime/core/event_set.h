// The pending events of one worker, in the order of their keys.
//
// Events beyond a horizon lie unsorted in the buckets of a radix queue over the bits of their time, so there is no
// width to tune and a push is one append. The nearest buckets are sorted, a batch at a time, into a run that is read
// in order and can be prefetched. The few events that arrive on the near side of the horizon go into a small heap.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <vector>

#include "runtime/model/event.h"
#include "runtime/model/pool.h"

namespace sim {

class EventSet {
 public:
  // How far ahead upcoming() can see.
  static constexpr std::size_t foresight = 16;

  EventSet();

  std::size_t size() const { return size_; }

  void push(Event* event) {
    // Times are never negative, so their bits have the same order.
    const Entry entry{std::bit_cast<std::uint64_t>(event->time), event};
    ++size_;
    if (entry.time > horizon_ || (entry.time == horizon_ && event->phase > horizon_phase_)) {
      push_far(entry);
    } else {
      push_near(entry);
    }
  }

  // Null if there is none.
  Event* first() {
    if (near_size_ != 0) {
      first_is_near_ = next_ == run_end_ || before(near_[0], *next_);
      return first_is_near_ ? near_[0].event : next_->event;
    }
    first_is_near_ = false;
    return next_ != run_end_ || refill() ? next_->event : nullptr;
  }

  // Removes what first() has just returned.
  void pop() {
    --size_;
    if (first_is_near_) return pop_near();
    __builtin_prefetch(next_[foresight].event);
    ++next_;
  }

  // A guess at a later event, for prefetching. It can always be read.
  const Event& upcoming(std::size_t distance) const { return *next_[distance].event; }

  void remove_if(const std::function<bool(Event*)>& unwanted);

 private:
  struct Entry {
    std::uint64_t time;
    Event* event;
  };

  // A bucket is a stack of chunks, so that memory passes from the buckets that empty to those that fill.
  static constexpr std::size_t chunk_entries = 31;
  struct Chunk {
    Chunk* below;
    std::size_t entries_below;
    std::array<Entry, chunk_entries> entries;
  };
  struct Bucket {
    Entry* end = nullptr;
    Entry* limit = nullptr;  // the end of the top chunk
  };

  static constexpr std::size_t digit_bits = 8;
  static constexpr std::size_t digits = std::size_t{1} << digit_bits;
  static constexpr std::size_t bucket_count = digits * 64 / digit_bits;
  static constexpr std::uint64_t no_horizon = ~std::uint64_t{0};
  static constexpr std::size_t small_heap = 8;

  static bool before(const Entry& a, const Entry& b) {
    return a.time != b.time ? a.time < b.time : a.event->key() < b.event->key();
  }

  // The bucket is named by the highest digit in which the time differs from the horizon.
  void push_far(const Entry& entry) {
    const std::size_t level = (std::bit_width((entry.time ^ horizon_) | 1) - 1) / digit_bits;
    const std::size_t index = level * digits + ((entry.time >> (level * digit_bits)) & (digits - 1));
    Bucket& bucket = buckets_[index];
    if (bucket.end == bucket.limit) add_chunk(index);
    *bucket.end++ = entry;
  }

  void push_near(const Entry& entry) {
    std::size_t hole = near_size_++;
    for (; hole > 0 && before(entry, near_[(hole - 1) / 2]); hole = (hole - 1) / 2) near_[hole] = near_[(hole - 1) / 2];
    near_[hole] = entry;
    if (near_size_ > small_heap) tend_crowded_heap();
  }

  void pop_near() {
    const Entry last = near_[--near_size_];
    std::size_t hole = 0;
    for (std::size_t child = 1; child < near_size_; child = 2 * hole + 1) {
      if (child + 1 < near_size_ && before(near_[child + 1], near_[child])) ++child;
      if (!before(near_[child], last)) break;
      near_[hole] = near_[child];
      hole = child;
    }
    near_[hole] = last;
  }

  static Chunk* top_chunk(const Bucket& bucket);
  static std::size_t entries_in(const Bucket& bucket);
  void add_chunk(std::size_t index);
  std::size_t lowest_bucket() const;
  void empty_bucket(std::size_t index);
  void tend_crowded_heap();
  void take_everything();
  void start_again();
  bool refill();
  void sort_into_run(std::uint64_t earliest, std::uint64_t latest);

  const Entry* next_ = nullptr;
  const Entry* run_end_ = nullptr;
  std::vector<Entry> near_;
  std::size_t near_size_ = 0;
  std::size_t size_ = 0;
  std::uint64_t horizon_ = no_horizon;  // with few events, all are near
  unsigned horizon_phase_ = 0;
  bool first_is_near_ = false;

  std::size_t batch_ = 64;
  std::size_t crowded_pushes_ = 0;  // into a heap that was no longer small, since the last refill
  std::vector<Entry> run_;
  std::vector<Entry> taken_;
  std::vector<std::uint32_t> slots_;
  std::array<Bucket, bucket_count> buckets_;
  std::array<std::uint64_t, bucket_count / 64> occupied_{};
  std::uint32_t occupied_words_ = 0;
  Pool chunks_;
  Event padding_;
};

}  // namespace sim
