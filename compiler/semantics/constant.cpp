#include "compiler/semantics/constant.h"

#include <cmath>

namespace simc {
namespace {

Constant truth(bool holds) { return {holds ? 1 : 0}; }

Constant wrapped(std::uint64_t bits, const Type* type) {
  const int spare = 64 - type->bits;
  bits <<= spare;
  return {type->is_signed ? static_cast<std::int64_t>(bits) >> spare : static_cast<std::int64_t>(bits >> spare)};
}

template <class Number>
Constant rounded(Number value, const Type* type) {
  return {0, type->bits == 32 ? static_cast<float>(value) : static_cast<double>(value)};
}

template <class Number>
Constant compare(std::string_view op, Number a, Number b) {
  if (op == "==" || op == "!=") return truth((a == b) == (op == "=="));
  return truth(op == "<" ? a < b : op == ">" ? a > b : op == "<=" ? a <= b : a >= b);
}

std::optional<Constant> divide(bool quotient, Constant left, Constant right, const Type* type) {
  const auto a = static_cast<std::uint64_t>(left.integer);
  const auto b = static_cast<std::uint64_t>(right.integer);
  if (b == 0) return std::nullopt;
  if (!type->is_signed) return wrapped(quotient ? a / b : a % b, type);
  if (right.integer == -1) return wrapped(quotient ? 0 - a : 0, type);
  return Constant{quotient ? left.integer / right.integer : left.integer % right.integer};
}

}  // namespace

bool is_comparison(std::string_view op) {
  return op == "==" || op == "!=" || op == "<" || op == ">" || op == "<=" || op == ">=";
}

std::optional<Constant> fold_conversion(Constant value, const Type* from, const Type* to) {
  if (!from->is_number() || !to->is_number()) return std::nullopt;
  if (to == types::boolean) return truth(value.is_true());
  const auto bits = static_cast<std::uint64_t>(value.integer);
  if (from->is_integer()) {
    if (to->is_integer()) return wrapped(bits, to);
    return from->is_signed ? rounded(value.integer, to) : rounded(bits, to);
  }
  if (to->is_real()) return rounded(value.real, to);
  const double whole = std::trunc(value.real);
  const double beyond = std::ldexp(1.0, to->bits - (to->is_signed ? 1 : 0));
  if (!(whole >= (to->is_signed ? -beyond : 0) && whole < beyond)) return std::nullopt;
  return Constant{whole < 0 ? static_cast<std::int64_t>(whole)
                            : static_cast<std::int64_t>(static_cast<std::uint64_t>(whole))};
}

std::optional<Constant> fold_unary(std::string_view op, Constant value, const Type* type) {
  if (op == "!") return truth(!value.is_true());
  if (op == "+") return value;
  if (type->is_real()) return Constant{0, -value.real};
  const auto bits = static_cast<std::uint64_t>(value.integer);
  return wrapped(op == "-" ? 0 - bits : ~bits, type);
}

std::optional<Constant> fold_binary(std::string_view op, Constant left, Constant right, const Type* type) {
  if (type->is_real()) {
    const double a = left.real;
    const double b = right.real;
    if (is_comparison(op)) return compare(op, a, b);
    return rounded(op == "+" ? a + b : op == "-" ? a - b : op == "*" ? a * b : a / b, type);
  }
  const auto a = static_cast<std::uint64_t>(left.integer);
  const auto b = static_cast<std::uint64_t>(right.integer);
  if (is_comparison(op)) return type->is_signed ? compare(op, left.integer, right.integer) : compare(op, a, b);
  if (op == "/" || op == "%") return divide(op == "/", left, right, type);
  if (op == "<<" || op == ">>") {
    if (b >= static_cast<std::uint64_t>(type->bits)) return std::nullopt;
    if (op == "<<") return wrapped(a << b, type);
    return type->is_signed ? Constant{left.integer >> b} : wrapped(a >> b, type);
  }
  return wrapped(op == "+"   ? a + b
                 : op == "-" ? a - b
                 : op == "*" ? a * b
                 : op == "&" ? a & b
                 : op == "|" ? a | b
                             : a ^ b,
                 type);
}

}  // namespace simc
