#include "compiler/semantics/sequence_code.h"

#include <algorithm>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Expr::Kind;

}  // namespace

Expr* copy_of(Program& program, const Expr& expr, const Location& location) {
  Expr* copy = program.add(expr);
  copy->location = location;
  for (Expr*& operand : copy->operands) operand = copy_of(program, *operand, operand->location);
  return copy;
}

Expr* SequenceCode::add(Kind kind, const Type* type, std::vector<Expr*> operands, std::string text) {
  return program_.add(Expr{
      .kind = kind, .type = type, .location = location_, .operands = std::move(operands), .text = std::move(text)});
}

Expr* SequenceCode::size_of(const Expr& sequence) {
  Expr* size = add(Kind::method, types::int64, {copy(sequence)});
  size->method = &size_method();
  return size;
}

Expr* SequenceCode::builtin(std::string_view name, const Type* type, std::vector<Expr*> operands) {
  Expr* call = add(Kind::builtin, type, std::move(operands));
  call->builtin = &builtin_named(name);
  return call;
}

Variable* SequenceCode::keep(const char* name, Expr* value) {
  Variable* variable =
      program_.arena.make(Variable{.name = name, .location = location_, .type = value->type, .owner = &function_});
  out_.push_back(
      program_.add(Stmt{.kind = Stmt::Kind::declare, .location = location_, .value = value, .variable = variable}));
  return variable;
}

void SequenceCode::pin(Expr& place) {
  if (enclosing_place(place) == nullptr) return;
  pin(*place.operands[0]);
  if (place.is(Kind::method) && place.method->name == "back") {
    place.kind = Kind::index;
    place.method = nullptr;
    place.operands.push_back(add(Kind::binary, types::int64,
                                 {size_of(*place.operands[0]), program_.number(1, types::int64, location_)}, "-"));
  }
  if (place.is(Kind::index) && !place.operands[1]->is(Kind::number))
    place.operands[1] = use(keep("index", place.operands[1]));
}

SequenceCode::Loop SequenceCode::loop_over(const Expr& sequence) {
  Variable* count = keep("count", size_of(sequence));
  Variable* position = keep("position", program_.number(0, types::int64, location_));
  const auto is_below = [&](Expr* end) { return add(Kind::binary, types::boolean, {use(position), end}, "<"); };
  Expr* next = add(Kind::increment, types::int64, {use(position)}, "++");
  next->is_prefix = true;
  Stmt* loop = out_.emplace_back(program_.add(
      Stmt{.kind = Stmt::Kind::loop,
           .location = location_,
           .value = add(Kind::logical, types::boolean, {is_below(use(count)), is_below(size_of(sequence))}, "&&"),
           .step = next,
           .is_bounded = true}));
  return {loop, position, add(Kind::index, sequence.type->element, {copy(sequence), use(position)})};
}

void SequenceCode::repeat(const Loop& loop, Expr* step) {
  for_each_expr(step, [](Expr& expr) { expr.is_in_range = expr.is(Kind::index); });
  loop.stmt->body = {
      program_.add(Stmt{.location = location_, .body = {program_.add(Stmt{Stmt::Kind::expression, location_, step})}})};
}

void SequenceCode::sort(std::span<const Field* const> key, bool largest_first) {
  const Expr& items = *use(function_.parameters[0]);
  const Type* element = items.type->element;
  Variable* keys = function_.parameters[0];
  if (!key.empty()) {
    keys = keep("keys", add(Kind::zero, program_.types.sequence(Type::Kind::vector, key.back()->type), {}));
    const Loop loop = loop_over(items);
    Expr* value = copy(*loop.element);
    for (const Field* field : key) (value = add(Kind::field, field->type, {value}))->field = field;
    Expr* push = add(Kind::method, types::nothing, {use(keys), value});
    push->method = &*std::ranges::find(methods(), "push_back", &Method::name);
    repeat(loop, push);
  }
  Variable* sorted = keep(
      "sorted", builtin("(sorted)", program_.types.sequence(Type::Kind::vector, element),
                        {copy(items), use(keys), program_.number(largest_first ? 1 : 0, types::boolean, location_)}));
  const Loop loop = loop_over(items);
  repeat(loop, add(Kind::assign, element,
                   {copy(*loop.element), add(Kind::index, element, {use(sorted), use(loop.position)})}));
}

void SequenceCode::find_extreme(std::string_view name) {
  const Variable& parameter = *function_.parameters[0];
  const Expr& items = *program_.use(function_.parameters[0], parameter.location);
  const Type* element = items.type->element;
  Variable* best = keep("best", add(Kind::index, element, {copy(items), program_.number(0, types::int64, location_)}));
  const Loop loop = loop_over(items);
  repeat(loop, add(Kind::assign, element, {use(best), builtin(name, element, {use(best), copy(*loop.element)})}));
  out_.push_back(program_.add(Stmt{Stmt::Kind::return_from, location_, use(best)}));
}

}  // namespace simc
