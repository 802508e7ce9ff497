// How many uncommitted events a worker may have. The allowance grows while speculation pays and shrinks when too much
// is undone, which bounds both memory and wasted work.
#pragma once

#include <algorithm>
#include <cstddef>

namespace sim {

class Throttle {
 public:
  std::size_t allowance() const { return allowance_; }

  // How many events to run before turning to the mail: less delay when rollbacks are a danger.
  std::size_t burst() const { return std::clamp<std::size_t>(allowance_ / 16, 1, 128); }

  // The arguments are running totals.
  void adapt(unsigned long processed, unsigned long undone) {
    const unsigned long recent = processed - processed_;
    if (recent < 2 * allowance_) return;
    const unsigned long wasted = undone - undone_;
    if (wasted > recent / 8) {
      allowance_ = std::max(allowance_ * 3 / 4, least);
    } else if (wasted < recent / 32) {
      allowance_ = std::min(allowance_ + allowance_ / 8, most);
    }
    processed_ = processed;
    undone_ = undone;
  }

 private:
  static constexpr std::size_t least = 8;
  static constexpr std::size_t most = 2048;  // more would push the history out of the cache

  std::size_t allowance_ = 256;
  unsigned long processed_ = 0;
  unsigned long undone_ = 0;
};

}  // namespace sim
