// Arithmetic on numbers that are known when the model is compiled. It gives what the running model would.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "compiler/semantics/types.h"

namespace simc {

// Its type says which of the two holds it. An unsigned long is kept as its bits.
struct Constant {
  std::int64_t integer = 0;
  double real = 0;

  bool is_true() const { return integer != 0 || real != 0; }
};

// Each gives nothing where the model would fail.
std::optional<Constant> fold_conversion(Constant value, const Type* from, const Type* to);
std::optional<Constant> fold_unary(std::string_view op, Constant value, const Type* type);

// 'type' is the left operand's.
std::optional<Constant> fold_binary(std::string_view op, Constant left, Constant right, const Type* type);

bool is_comparison(std::string_view op);

}  // namespace simc
