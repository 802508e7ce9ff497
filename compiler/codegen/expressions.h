// Prints expressions, which lowering has made safe for C++'s order of evaluation.
#pragma once

#include <span>
#include <string>

#include "compiler/codegen/names.h"

namespace simc {

class Expressions {
 public:
  // 'function' is the one that the expressions stand in.
  Expressions(const Names& names, const Function& function) : names_(names), function_(function) {}

  std::string operator()(const Expr& expr) const { return operand(expr, lowest_but_comma); }
  std::string statement(const Expr& expr) const;
  std::string test(const Expr& expr) const { return test(expr, lowest_but_comma); }
  std::string variable(const Variable& variable) const;

  // What to assign to, in place of the variable or place itself.
  std::string written(const Variable& variable) const;
  std::string written(const Expr& place) const { return changed(place, lowest_but_comma); }

  // Whether a place is logged, to tell a function that it is passed to.
  std::string is_logged_now(const Expr& place) const;

  std::string ranker(const Record* message, const Ranker& ranker) const;
  std::string zero(const Type* type) const;

 private:
  static constexpr int lowest_but_comma = 2;

  struct Code {
    std::string text;
    int precedence = 17;
  };

  Code print(const Expr& expr) const;
  std::string operand(const Expr& expr, int least_precedence) const;
  std::string test(const Expr& expr, int least_precedence) const;
  std::string list(std::span<Expr* const> operands, bool in_braces = false) const;
  std::string changed(const Expr& place, int least_precedence) const;
  Code use(const Expr& expr) const;
  Code guarded_alias(const Expr& expr) const;
  Code index(const Expr& expr) const;
  Code binary(const Expr& expr) const;
  Code conversion(const Expr& expr, bool must_be_written) const;
  Code aggregate(const Expr& expr) const;
  Code call(const Expr& expr) const;
  Code builtin(const Expr& expr) const;
  Code method(const Expr& expr) const;
  Code buffer(const Expr& expr) const;
  Code create(const Expr& expr) const;

  const Names& names_;
  const Function& function_;
};

std::string number_literal(const Constant& value, const Type* type);

// The AT(...) of a place in the model.
std::string site(const Location& location);

// The member that holds a variable of a function that waits.
inline const char* frame_role(const Variable& variable) {
  return variable.saving == Variable::Saving::copied ? "frame" : "uncopied frame";
}

// Whether calls of the function say where they come from.
inline bool takes_site(const Function& function) { return function.effects.has(Effect::fails); }

}  // namespace simc
