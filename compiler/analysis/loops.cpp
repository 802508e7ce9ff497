#include "compiler/analysis/loops.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

// What a pass over a container counts as, and the most that is soon over. So two passes may not be nested.
constexpr double rounds_of_a_pass = 1 << 16;
constexpr double most_rounds_soon_over = 1 << 24;

// Adds up the rounds of loops, and the calls, between one wait or hold and the next.
class RoundCounter {
 public:
  RoundCounter(const Entity& entity, const std::vector<const FlowGraph::Node*>& nodes) : entity_(entity) {
    for (const FlowGraph::Node* node : nodes) {
      included_.insert(node->stmt);
      if (node->part == FlowGraph::Node::Part::head && repeats_without_blocking(*node)) spinning_.insert(node->stmt);
    }
  }

  const LoopLimits& limits() const { return limits_; }

  double rounds_in(const Function& function) {
    if (function.body == nullptr) return 0;
    const auto [known, is_new] = totals_.try_emplace(&function, HUGE_VAL);  // for a call of itself
    const bool is_in_graph = function.waits() || function.is(Function::Kind::body);
    if (is_new) known->second = rounds_in(*function.body, nullptr, is_in_graph);
    return known->second;
  }

 private:
  bool is_settled(const Variable& variable) const {
    return variable.is(Variable::Storage::param) || variable.is(Variable::Storage::global) ||
           (!variable.is_written && std::ranges::count(entity_.parameters, &variable) != 0);
  }

  double largest_magnitude(const Expr& expr) {
    if (!expr.type->is_integer()) return HUGE_VAL;
    if (expr.value) return std::fabs(fold_conversion(*expr.value, expr.type, types::float64)->real);
    if (expr.method == &size_method()) {
      const Type* owner = expr.operands[0]->type;
      return owner->is(Type::Kind::array) ? static_cast<double>(owner->length) : rounds_of_a_pass;
    }
    if (!expr.type->is_signed) return HUGE_VAL;
    if (expr.is(Expr::Kind::variable) && is_settled(*expr.variable)) {
      if (std::ranges::count(limits_, expr.variable) == 0) limits_.push_back(expr.variable);
      return largest_small_limit;
    }
    if (expr.is(Expr::Kind::convert)) return largest_magnitude(*expr.operands[0]);
    if (!expr.is(Expr::Kind::binary) || (expr.text != "+" && expr.text != "-")) return HUGE_VAL;
    return largest_magnitude(*expr.operands[0]) + largest_magnitude(*expr.operands[1]);
  }

  // 'before' is the statement before the counted loop, if any.
  double most_rounds(const Stmt& loop, const Stmt* before) {
    if (loop.is_bounded) return rounds_of_a_pass;
    if (before == nullptr || !before->is(Stmt::Kind::declare) || before->variable != loop.step->operands[0]->variable)
      return HUGE_VAL;
    const double start = before->value != nullptr ? largest_magnitude(*before->value) : 0;
    return start + largest_magnitude(*loop.value->operands[1]) + 1;
  }

  double rounds_in(const Stmt& stmt, const Stmt* before, bool is_in_graph) {
    double rounds = 0;
    for (Expr* root : expressions_of(stmt)) {
      for_each_expr(root, [&](const Expr& expr) {
        if (expr.is(Expr::Kind::call) && (!is_in_graph || included_.contains(&stmt) || expr.function->waits()))
          rounds += 1 + rounds_in(*expr.function);
      });
    }
    const Stmt* previous = nullptr;
    for (const Stmt* inner : stmt.body) rounds += rounds_in(*inner, std::exchange(previous, inner), is_in_graph);
    for (const Branch& branch : stmt.branches) rounds += rounds_in(*branch.body, nullptr, is_in_graph);
    const bool spins = stmt.is(Stmt::Kind::loop) && (!is_in_graph || spinning_.contains(&stmt)) && is_counted(stmt);
    return spins ? most_rounds(stmt, before) * (1 + rounds) : rounds;
  }

  const Entity& entity_;
  LoopLimits limits_;
  std::set<const Stmt*> included_;
  std::set<const Stmt*> spinning_;
  std::map<const Function*, double> totals_;
};

}  // namespace

bool is_counted(const Stmt& loop) {
  if (loop.is_bounded) return true;
  const Expr* test = loop.value;
  const Expr* step = loop.step;
  if (test == nullptr || step == nullptr || !test->is(Expr::Kind::binary) || !step->is(Expr::Kind::increment))
    return false;
  const Variable* counter = step->operands[0]->variable;
  const bool approaches = test->text == (step->text == "++" ? "<" : ">") ||
                          (test->operands[1]->value && test->text == (step->text == "++" ? "<=" : ">=") &&
                           std::abs(test->operands[1]->value->integer / 2) < INT32_MAX / 2);
  const Expr* compared = test->operands[0];
  // A counter may be widened to meet a size(), which it will reach.
  if (compared->is(Expr::Kind::convert) && test->operands[1]->method == &size_method())
    compared = compared->operands[0];
  if (counter == nullptr || counter->is_reference || counter->is_captured || compared->variable != counter ||
      !approaches || (counter->type != types::int32 && counter->type != types::int64) ||
      effects_of(test).has_any(outward_effects | Effects{Effect::writes})) {
    return false;
  }
  std::set<const Variable*> used;
  bool is_plain_test = true;
  for_each_expr(loop.value, [&](Expr& expr) {
    used.insert(expr.variable);
    is_plain_test = is_plain_test && !expr.is(Expr::Kind::call);
  });
  used.erase(nullptr);
  const auto disturb = [&](Expr& expr) {
    is_plain_test = is_plain_test && !(expr.is_written && expr.variable != nullptr &&
                                       (used.contains(expr.variable) || expr.variable->is_reference));
  };
  for_each_stmt(loop.body[0], [&](Stmt& stmt) { for_each_expr_run(expressions_of(stmt), disturb); });
  return is_plain_test;
}

bool repeats_without_blocking(const FlowGraph::Node& head) {
  const auto ends_round = [&](const FlowGraph::Node& node) { return node.blocks() || &node == &head; };
  return std::ranges::count(FlowGraph::reach({head.next[0]}, ends_round), &head) != 0;
}

std::optional<LoopLimits> limits_to_end_soon(const Entity& entity, const std::vector<const FlowGraph::Node*>& nodes) {
  RoundCounter counter(entity, nodes);
  return counter.rounds_in(*entity.body) <= most_rounds_soon_over ? std::optional(counter.limits()) : std::nullopt;
}

}  // namespace simc
