// A collector's figure on its way to report(). With too few observations it is 0 to the model, but an experiment must
// know that it is missing. compiler/semantics/figures.h says which variables may hold one.
#pragma once

#include "runtime/model/context.h"

namespace sim {

class Figure {
 public:
  // From a variable that may hold a missing figure.
  explicit Figure(double held) : is_missing_(is_mark(held)), value_(is_missing_ ? __builtin_copysign(0, held) : held) {}

  // From a collector, whose NaN means that it has none.
  static Figure of(double figure) { return __builtin_isnan(figure) ? Figure(true, 0) : Figure(false, figure); }

  // For such a variable, which has room to say that its value is missing only if that is 0.
  operator double() const {
    return is_missing_ && value_ == 0 ? __builtin_copysign(__builtin_bit_cast(double, mark), value_) : value_;
  }

  double value() const { return value_; }

  // 'operation' is one of + - * /
  Figure with(char operation, Figure other) const;

  // 'function' is the first letter of sqrt, abs, floor, ceil or round, or a minus.
  Figure through(char function) const;

  void report(Context& context, const String& name) const;

 private:
  // A NaN that no arithmetic gives. It takes the sign of the zero.
  static constexpr unsigned long mark = 0x7FF8'0000'6E6F'6E65;
  static bool is_mark(double held) { return __builtin_bit_cast(unsigned long, __builtin_fabs(held)) == mark; }

  Figure(bool is_missing, double value) : is_missing_(is_missing), value_(value) {}

  bool is_missing_;
  double value_;
};

}  // namespace sim
