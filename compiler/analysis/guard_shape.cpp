#include "compiler/analysis/guard_shape.h"

#include "compiler/analysis/flow_graph.h"
#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Expr::Kind;
using Test = GuardShape::Test;

template <class Node>
bool mentions(Node* code, const Variable* variable) {
  bool does = false;
  for_each_expr(code, [&](Expr& expr) { does = does || expr.variable == variable; });
  return does;
}

void list_conjuncts(Expr* test, std::vector<Expr*>& parts) {
  while (test->is(Kind::convert) && test->type->is_integer() &&
         (test->type == types::boolean ? test->operands[0]->type->is_integer()
                                       : test->operands[0]->type == types::boolean))
    test = test->operands[0];
  if (!test->is(Kind::logical) || test->text != "&&") return parts.push_back(test);
  for (Expr* operand : test->operands) list_conjuncts(operand, parts);
}

// The candidate's field, if that is all that 'side' is, with its order kept and no two values made equal.
const Field* field_of(const Expr* side, const Variable* candidate) {
  for (; side->is(Kind::convert); side = side->operands[0]) {
    const Type* from = side->operands[0]->type;
    if (!widens(from, side->type) || (from->is_integer() && from->bits == 64 && side->type->is_real())) return nullptr;
  }
  const bool is_field = side->is(Kind::field) && side->operands[0]->variable == candidate && side->type->is_ordered();
  return is_field ? side->field : nullptr;
}

// An equality narrows the search most, so it replaces a bound.
void consider(Expr* part, const Variable* candidate, GuardShape& shape) {
  if (!part->is(Kind::binary) || shape.test == Test::equals) return;
  const std::string& op = part->text;
  const bool is_less = op == "<" || op == "<=";
  if (op != "==" && (shape.test != Test::none || !(is_less || op == ">" || op == ">="))) return;
  for (std::size_t side = 0; side < 2; ++side) {
    const Field* field = field_of(part->operands[side], candidate);
    if (field == nullptr || mentions(part->operands[1 - side], candidate)) continue;
    shape.test = op == "==" ? Test::equals : is_less == (side == 0) ? Test::is_below : Test::is_above;
    shape.field = field;
    shape.comparison = part;
    shape.field_side = side;
  }
}

// A variable that is written only by its declaration may still get another value after a rollback. A parameter cannot.
bool is_fixed(const Condition& condition) {
  using Storage = Variable::Storage;
  bool fixed = !condition.guard_effects.has_any({Effect::reads_clock, Effect::reads_buffer});
  for_each_expr_run({condition.guard}, [&](Expr& expr) {
    const Variable* variable = expr.variable;
    if (variable == nullptr || variable == condition.candidate) return;
    const bool is_own = variable->is(Storage::member) || variable->is(Storage::local);
    const bool is_parameter = variable->is(Storage::member) && variable->saving == Variable::Saving::none &&
                              variable->home == Variable::Home::state && !variable->is_written;
    const bool is_callees = variable->is(Storage::local) && !variable->owner->waits();
    fixed = fixed &&
            (is_own ? is_parameter || is_callees
                    : variable->is(Storage::constant) || variable->is(Storage::param) || variable->is(Storage::global));
  });
  return fixed;
}

}  // namespace

bool looks_at_candidate(const Condition& condition) {
  return mentions(condition.guard_steps, condition.candidate) || mentions(condition.guard, condition.candidate);
}

GuardShape shape_of(const Condition& condition) {
  GuardShape shape;
  if (condition.guard == nullptr || !condition.guard_steps->body.empty()) return shape;
  shape.is_fixed = is_fixed(condition);
  std::vector<Expr*> parts;
  list_conjuncts(condition.guard, parts);
  for (Expr* part : parts) {
    if (effects_of(part).has(Effect::fails)) break;
    mentions(part, condition.candidate) ? consider(part, condition.candidate, shape)
                                        : shape.preconditions.push_back(part);
  }
  return shape;
}

}  // namespace simc
