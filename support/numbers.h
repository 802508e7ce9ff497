// What <algorithm> and <limits> would give. Generated code includes this, and those are slow to compile.
#pragma once

namespace sim {

constexpr double infinity = __builtin_huge_val();

template <class T>
T minimum(T a, T b) {
  return b < a ? b : a;
}

template <class T>
T maximum(T a, T b) {
  return a < b ? b : a;
}

}  // namespace sim
