#include "compiler/semantics/program.h"

#include <algorithm>

namespace simc {

bool Entity::receives(const Record* message) const { return std::ranges::find(received, message) != received.end(); }

Expr* Program::number(std::int64_t value, const Type* type, const Location& location) {
  return add(Expr{.kind = Expr::Kind::number,
                  .type = type,
                  .location = location,
                  .value = fold_conversion({value}, types::int64, type)});
}

Expr* Program::use(Variable* variable, const Location& location) {
  return add(Expr{.kind = Expr::Kind::variable,
                  .type = variable->type,
                  .location = location,
                  .value = variable->value,
                  .variable = variable});
}

Expr* Program::negation(Expr* test, const Location& location) {
  return add(
      Expr{.kind = Expr::Kind::unary, .type = types::boolean, .location = location, .operands = {test}, .text = "!"});
}

Expr* Program::converted(Expr* expr, const Type* type) {
  if (expr->type == type) return expr;
  const std::optional<Constant> value = expr->value ? fold_conversion(*expr->value, expr->type, type) : std::nullopt;
  if (value && expr->is(Expr::Kind::number)) {
    return add(Expr{.kind = Expr::Kind::number, .type = type, .location = expr->location, .value = value});
  }
  return add(
      Expr{.kind = Expr::Kind::convert, .type = type, .location = expr->location, .operands = {expr}, .value = value});
}

}  // namespace simc
