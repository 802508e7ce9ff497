#include "compiler/analysis/definitions.h"

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

const Definitions::List unknown{.is_complete = false};

}  // namespace

Definitions::Definitions(const std::vector<Function*>& functions, Reach reach) : reach_(reach) {
  for (const Function* function : functions) {
    if (function->body != nullptr) scan(*function);
  }
}

const Definitions::List& Definitions::of(const Variable* variable) const {
  const auto found = lists_.find(variable);
  // Other entities write what lies outside any function.
  const bool is_seen_whole = reach_ == Reach::parameters_and_globals || variable->owner != nullptr;
  return found == lists_.end() || variable->is_reference || !is_seen_whole ? unknown : found->second;
}

const Definitions::List& Definitions::of(const Function* function) const {
  const auto found = lists_.find(function);
  return found == lists_.end() ? unknown : found->second;
}

void Definitions::scan(const Function& function) {
  if (function.is(Function::Kind::body) && reach_ == Reach::one_entity) {
    for (const Variable* parameter : function.entity->parameters) lists_[parameter].is_complete = false;
  }
  const std::vector<Stmt*>& top_level = function.body->body;
  lists_[&function].may_be_zero = top_level.empty() || !top_level.back()->is(Stmt::Kind::return_from);

  // A variable is seen at zero if a jump passes its declaration, or a section runs before it.
  bool has_labels = false;
  for_each_stmt(function.body, [&](Stmt& stmt) { has_labels = has_labels || stmt.is(Stmt::Kind::label); });
  bool sections_may_have_run = false;
  for_each_stmt(function.body, [&](Stmt& stmt) {
    sections_may_have_run = sections_may_have_run || stmt.suspends() || stmt.is(Stmt::Kind::return_from);
    for (Expr* root : expressions_of(stmt)) {
      for_each_expr(root, [&](Expr& expr) {
        sections_may_have_run = sections_may_have_run || (expr.function != nullptr && expr.function->entity != nullptr);
        scan(expr);
      });
    }
    if (stmt.is(Stmt::Kind::return_from) && stmt.value != nullptr) lists_[&function].values.push_back(stmt.value);
    for (const Branch& branch : stmt.branches) {
      for (const Condition& condition : branch.conditions) {
        if (condition.destination != nullptr) lists_[condition.destination->variable].is_complete = false;
      }
    }
    if (stmt.variable == nullptr) return;
    List& list = lists_[stmt.variable];
    if (stmt.value != nullptr) list.values.push_back(stmt.value);
    list.may_be_zero = list.may_be_zero || stmt.value == nullptr || has_labels || stmt.variable->is_passed_by_case ||
                       (stmt.variable->is_captured && sections_may_have_run);
  });
}

void Definitions::scan(const Expr& expr) {
  if (expr.is(Expr::Kind::call) || expr.is(Expr::Kind::create)) {
    const std::vector<Variable*>& parameters =
        expr.function != nullptr ? expr.function->parameters : expr.entity->parameters;
    for (std::size_t index = 0; index < parameters.size(); ++index)
      lists_[parameters[index]].values.push_back(expr.operands[index]);
  }
  for (const Expr* place : written_operands(expr)) {
    List& list = lists_[root_variable(*place)];
    if (expr.is(Expr::Kind::assign) && expr.text.empty()) {
      list.values.push_back(expr.operands[1]);
    } else if (expr.is(Expr::Kind::method)) {
      list.may_be_zero = true;
      if (expr.method->signature.ends_with('T')) list.values.push_back(expr.operands.back());
    } else {
      list.is_complete = false;
    }
  }
}

}  // namespace simc
