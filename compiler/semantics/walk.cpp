#include "compiler/semantics/walk.h"

namespace simc {
namespace {

const Expr& outermost_place(const Expr& expr) {
  const Expr* place = &expr;
  while (const Expr* outer = enclosing_place(*place)) place = outer;
  return *place;
}

}  // namespace

void for_each_stmt(Stmt* root, const std::function<void(Stmt&)>& visit) {
  if (root == nullptr) return;
  visit(*root);
  for (Stmt* inner : root->body) for_each_stmt(inner, visit);
  for (const Branch& branch : root->branches) {
    for (const Condition& condition : branch.conditions) for_each_stmt(condition.guard_steps, visit);
    for_each_stmt(branch.body, visit);
  }
}

void for_each_expr(Expr* root, const std::function<void(Expr&)>& visit) {
  if (root == nullptr) return;
  visit(*root);
  for (Expr* operand : root->operands) for_each_expr(operand, visit);
}

void for_each_expr(Stmt* root, const std::function<void(Expr&)>& visit) {
  for_each_stmt(root, [&](Stmt& stmt) {
    for (Expr* expr : expressions_of(stmt)) for_each_expr(expr, visit);
  });
}

std::vector<Expr*> expressions_of(const Stmt& stmt) {
  std::vector<Expr*> expressions{stmt.value, stmt.step};
  for (const Branch& branch : stmt.branches) {
    for (const Condition& condition : branch.conditions) {
      expressions.insert(expressions.end(), {condition.guard, condition.destination});
    }
  }
  std::erase(expressions, nullptr);
  return expressions;
}

Expr* enclosing_place(const Expr& expr) {
  const bool is_part = expr.is(Expr::Kind::field) || expr.is(Expr::Kind::index) ||
                       (expr.is(Expr::Kind::method) && expr.method->gives_element());
  return is_part ? expr.operands[0] : nullptr;
}

Variable* root_variable(const Expr& expr) { return outermost_place(expr).variable; }

bool is_place(const Expr& expr) {
  const Expr& outermost = outermost_place(expr);
  return outermost.is(Expr::Kind::variable) || outermost.is(Expr::Kind::directory);
}

bool lies_in_container(const Expr& expr) {
  const Expr* outer = enclosing_place(expr);
  return outer != nullptr && (outer->type->is_container() || lies_in_container(*outer));
}

std::vector<Expr*> written_operands(const Expr& expr) {
  if (expr.is(Expr::Kind::assign) || expr.is(Expr::Kind::increment) ||
      (expr.is(Expr::Kind::method) && expr.method->changes_owner)) {
    return {expr.operands[0]};
  }
  std::vector<Expr*> written;
  for (std::size_t index = 0; expr.is(Expr::Kind::call) && index < expr.operands.size(); ++index) {
    const Variable& parameter = *expr.function->parameters[index];
    if (parameter.is_reference && parameter.is_written && !parameter.is_const) written.push_back(expr.operands[index]);
  }
  return written;
}

}  // namespace simc
