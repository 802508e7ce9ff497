// What the digits of a reported number do not tell: 1 may be a real, an integer or true.
#pragma once

#include <type_traits>

namespace sim {

enum class NumberType : unsigned char { real, integer, boolean };

template <class Value>
constexpr NumberType number_type_of = std::is_floating_point_v<Value> ? NumberType::real
                                      : std::is_same_v<Value, bool>   ? NumberType::boolean
                                                                      : NumberType::integer;

}  // namespace sim
