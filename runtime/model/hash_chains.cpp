#include "runtime/model/hash_chains.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace sim {
namespace {

constexpr long fewest_chains = 8;

// Up to here, collisions cost more than room does.
constexpr long sparse_chains = 1024;

}  // namespace

Vector<const HashChains::Link*> HashChains::links() const {
  Vector<const Link*> all;
  all.reserve(size_);
  for (const Link* link : heads_) {
    for (; link != nullptr; link = link->next) all.push_reserved(link);
  }
  return all;
}

HashChains::Link* HashChains::unlink_all() {
  Link* all = gather();
  size_ = 0;
  if (heads_.size() > fewest_chains) set_count(fewest_chains);
  return all;
}

void HashChains::swap(HashChains& other) noexcept {
  heads_.swap(other.heads_);
  std::swap(size_, other.size_);
  std::swap(most_, other.most_);
  std::swap(fewest_, other.fewest_);
  std::swap(shift_, other.shift_);
}

// Undoing erasures may have filled the chains far beyond 'most_'.
void HashChains::grow() {
  const auto needed = static_cast<long>(std::bit_ceil(static_cast<unsigned long>(size_)));
  const long count = std::max({fewest_chains, 2 * heads_.size(), needed});
  heads_.reserve(count);  // first, since it may abandon the event
  rehash(count);
}

// Listing a map must not take long for the size that it once had.
void HashChains::shrink() { rehash(heads_.size() / 4); }

void HashChains::rehash(long count) {
  Link* all = gather();
  set_count(count);
  while (all != nullptr) {
    Link* link = std::exchange(all, all->next);
    link->next = std::exchange(heads_[static_cast<long>(link->hash >> shift_)], link);
  }
}

// The chains must be empty.
void HashChains::set_count(long count) {
  heads_.clear();
  heads_.grow_to(count);
  shift_ = std::countl_zero(static_cast<unsigned long>(count - 1));
  most_ = count <= sparse_chains ? count / 4 : count;
  fewest_ = count / 128;
}

HashChains::Link* HashChains::gather() {
  Link* all = nullptr;
  for (Link*& head : heads_) {
    while (head != nullptr) {
      Link* link = std::exchange(head, head->next);
      link->next = std::exchange(all, link);
    }
  }
  return all;
}

}  // namespace sim
