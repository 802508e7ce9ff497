// The model's sort(). It is a merge sort of our own, since <algorithm> would slow the compiling of every model.
#pragma once

#include "runtime/model/vector.h"

namespace sim {

// A total order, in which NaN is a key like any other, and the last.
template <class Key>
bool sorts_before(const Key& a, const Key& b) {
  if constexpr (std::is_floating_point_v<Key>) {
    if (__builtin_isnan(b)) return !__builtin_isnan(a);
  }
  return a < b;
}

// The items in the order of their keys. Those with equal keys stay as they were.
template <class Result, class Items, class Keys>
Result sorted(const Items& items, const Keys& keys, bool largest_first) {
  const long size = items.size();
  Vector<long> order;
  Vector<long> merged;
  for (long index = 0; index < size; ++index) order.push_back(index);
  merged.grow_to(size);
  const auto overtakes = [&](long later, long earlier) {
    return largest_first ? sorts_before(keys[earlier], keys[later]) : sorts_before(keys[later], keys[earlier]);
  };
  for (long width = 1; width < size; width *= 2) {
    for (long to = 0; to < size;) {
      const long middle = to + width < size ? to + width : size;
      const long end = middle + width < size ? middle + width : size;
      for (long left = to, right = middle; to < end; ++to) {
        const bool takes_right = left == middle || (right < end && overtakes(order[right], order[left]));
        merged[to] = order[takes_right ? right++ : left++];
      }
    }
    order.swap(merged);
  }
  Result result;
  result.reserve(size);
  for (const long index : order) result.push_reserved(items[index]);
  return result;
}

}  // namespace sim
