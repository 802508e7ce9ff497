// The operations that C leaves undefined for some operands. Here each wraps or is a model error.
#pragma once

#include <type_traits>

#include "runtime/model/failure.h"
#include "support/numbers.h"

namespace sim {

template <class T>
T divide(T dividend, T divisor, Site site) {
  if (divisor == 0) fail(site, "integer division by zero");
  if constexpr (std::is_signed_v<T>) {
    if (divisor == -1) return static_cast<T>(0 - static_cast<std::make_unsigned_t<T>>(dividend));
  }
  return dividend / divisor;
}

template <class T>
T remainder(T dividend, T divisor, Site site) {
  if (divisor == 0) fail(site, "integer division by zero");
  if constexpr (std::is_signed_v<T>) {
    if (divisor == -1) return 0;
  }
  return dividend % divisor;
}

template <class T>
int checked_shift_count(long count, Site site) {
  constexpr int bits = sizeof(T) * 8;
  if (count < 0 || count >= bits) fail_shift(site, count, bits);
  return static_cast<int>(count);
}

template <class T>
T shift_left(T value, long count, Site site) {
  return value << checked_shift_count<T>(count, site);
}

template <class T>
T shift_right(T value, long count, Site site) {
  return value >> checked_shift_count<T>(count, site);
}

// Cuts toward zero.
template <class T>
T to_integer(double value, const char* type, Site site) {
  constexpr double half = static_cast<double>(1UL << (sizeof(T) * 8 - 1));
  constexpr double lowest = std::is_signed_v<T> ? -half : 0;
  constexpr double beyond = std::is_signed_v<T> ? half : 2 * half;
  // For 64 bits 'lowest - 1' rounds to 'lowest', which does fit.
  if (!((value > lowest - 1 || value == lowest) && value < beyond)) fail_conversion(site, value, type);
  return static_cast<T>(value);
}

template <class T>
T absolute(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(__builtin_fabs(value));
  } else {
    return value > 0 ? value : static_cast<T>(0 - static_cast<std::make_unsigned_t<T>>(value));
  }
}

}  // namespace sim
