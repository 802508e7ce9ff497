#include "compiler/analysis/bounds.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"
#include "support/range.h"

namespace simc {
namespace {

using Kind = Expr::Kind;

// Of nodes in one formula.
constexpr int largest_formula = 60;

constexpr int most_substitutions = 200;

// A global table may be as long as the model is large, and each entity would read it all.
constexpr std::int64_t longest_global_table = 256;

Bound between(double low, double high) { return {Bound::Kind::interval, low, high}; }
Bound formula(std::string operation, std::vector<Bound> parts) {
  return {.kind = Bound::Kind::formula, .operation = std::move(operation), .parts = std::move(parts)};
}

Bound limits_of(const Type* type) {
  if (type == types::boolean) return between(0, 1);
  if (!type->is_integer()) return {};
  const double span = std::ldexp(1.0, type->bits);
  return type->is_signed ? between(-span / 2, span / 2 - 1) : between(0, span - 1);
}

// What the type makes of a result that was worked out in doubles.
Bound stored_in(const Type* type, Bound value) {
  if (type == types::float32) return formula("as_float", {std::move(value)});
  return type->is_integer() ? formula("wrapped_into", {std::move(value), limits_of(type)}) : value;
}

sim::Range evaluate(const Bound& bound) {
  if (bound.kind == Bound::Kind::interval) return {bound.low, bound.high};
  if (bound.kind != Bound::Kind::formula) return sim::any_value;
  using Unary = sim::Range (*)(sim::Range);
  using Binary = sim::Range (*)(sim::Range, sim::Range);
  static const std::map<std::string, Unary> unary{{"as_float", sim::as_float},
                                                  {"unrounded", sim::unrounded},
                                                  {"negation", sim::negation},
                                                  {"magnitude", sim::magnitude},
                                                  {"exponential_draw", sim::exponential_draw},
                                                  {"rounded", sim::rounded}};
  static const std::map<std::string, Binary> binary{{"sum", sim::sum},
                                                    {"difference", sim::difference},
                                                    {"product", sim::product},
                                                    {"quotient", sim::quotient},
                                                    {"modulo", sim::modulo},
                                                    {"masked", sim::masked},
                                                    {"either", sim::either},
                                                    {"lesser", sim::lesser},
                                                    {"greater", sim::greater},
                                                    {"uniform_draw", sim::uniform_draw},
                                                    {"integer_draw", sim::integer_draw},
                                                    {"wrapped_into", sim::wrapped_into},
                                                    {"cut_into", sim::cut_into}};
  if (bound.parts.size() == 1) return unary.at(bound.operation)(evaluate(bound.parts[0]));
  return binary.at(bound.operation)(evaluate(bound.parts[0]), evaluate(bound.parts[1]));
}

// The range of a long holds only its nearest double. That will do for ordering it, but not for arithmetic.
Bound true_value(const Type* type, Bound value) {
  if (!type->is_integer() || type->bits < 64) return value;
  const sim::Range known = evaluate(value);
  const bool is_exact = known.low > -sim::exact_integers && known.high < sim::exact_integers;
  return is_exact ? value : formula("unrounded", {std::move(value)});
}

bool needs_a_run(const Expr* expr) {
  return !expr->value && (expr->is(Kind::variable) || expr->is(Kind::call) || expr->is(Kind::directory) ||
                          std::ranges::any_of(expr->operands, needs_a_run));
}

// A range says nothing of NaN, which is never a valid delay. But MIN and MAX can drop a NaN for their other operand.
bool may_hide_nan(const Bound& bound) {
  if (bound.kind == Bound::Kind::interval) return bound.low != bound.high && std::isinf(bound.high);
  if (bound.kind != Bound::Kind::formula || bound.operation == "wrapped_into" || bound.operation == "cut_into")
    return false;
  static const std::set<std::string> makes_none{"sum",     "difference", "negation",         "either",
                                                "rounded", "as_float",   "exponential_draw", "uniform_draw"};
  return !makes_none.contains(bound.operation) || std::ranges::any_of(bound.parts, may_hide_nan);
}

// An operand that may be dropped is no limit on the other.
Bound droppable(Bound operand, bool seeks_greatest) {
  if (!may_hide_nan(operand)) return operand;
  return formula(seeks_greatest ? "difference" : "sum", {std::move(operand), between(0, sim::infinity)});
}

// A value that has been kept in the state may have been worked out long ago.
bool is_kept(const Variable& variable) { return variable.home == Variable::Home::state; }

}  // namespace

double lowest_value(const Bound& bound) { return evaluate(bound).low; }

Bound BoundFinder::bound(const Expr& expr) {
  budget_ = largest_formula;
  substitutions_left_ = most_substitutions;
  return find(expr, false);
}

// The same value in terms of what will not change, or null.
Expr* BoundFinder::fixed(const Expr& expr, bool in_the_past) {
  // The dead arm of a constant may name what exists only where the model wrote it.
  if (expr.value && !expr.is(Kind::variable))
    return arena_.make(Expr{.kind = Kind::number, .type = expr.type, .location = expr.location, .value = expr.value});
  if (expr.value) return arena_.make(expr);
  if (expr.is(Kind::variable)) {
    if (expr.is_written) return nullptr;
    return is_fixed_(*expr.variable, in_the_past) ? arena_.make(expr) : fixed_value_of(*expr.variable, in_the_past);
  }
  // The directory grows during set-up, as the globals do.
  if ((expr.is(Kind::directory) && !is_fixed_(Variable{.storage = Variable::Storage::global}, in_the_past)) ||
      (expr.is(Kind::call) && !expr.function->is(Function::Kind::foreign)) || expr.is(Kind::buffer) ||
      own_effects(expr).has_any(outward_effects | Effects{Effect::reads_clock})) {
    return nullptr;
  }
  std::vector<Expr*> operands;
  for (const Expr* operand : expr.operands) {
    if (operands.emplace_back(fixed(*operand, in_the_past)) == nullptr) return nullptr;
  }
  Expr* copy = arena_.make(expr);
  copy->operands = std::move(operands);
  copy->is_in_range = false;  // the loop that kept it so is not around the copy
  return copy;
}

// A variable that only ever gets one value stands for it. This follows a parameter to its argument.
Expr* BoundFinder::fixed_value_of(const Variable& variable, bool in_the_past) {
  const Definitions::List& list = definitions_.of(&variable);
  if (!variable.type->is_scalar() || !list.is_complete || list.may_be_zero || list.values.empty() ||
      --substitutions_left_ < 0)
    return nullptr;
  const bool is_past = in_the_past || is_kept(variable);
  Expr* first = fixed(*list.values[0], is_past);
  const auto is_the_same = [&](const Expr* value) {
    const Expr* other = first->is(Kind::variable) ? fixed(*value, is_past) : nullptr;
    return other != nullptr && other->variable == first->variable;
  };
  if (first == nullptr || !std::ranges::all_of(std::span(list.values).subspan(1), is_the_same)) return nullptr;
  first->is_cast = first->is(Kind::convert);  // the variable's type is no longer there to make C++ convert
  return first;
}

// The sequence that 'expr' is an element of, if it will not change and is cheap to read.
const Expr* BoundFinder::fixed_container(const Expr& expr, bool in_the_past) {
  const Expr* container = expr.is(Kind::field) ? nullptr : enclosing_place(expr);
  if (container == nullptr || container->type->is(Type::Kind::map)) return nullptr;
  const Variable* root = root_variable(*container);
  const bool is_own = root != nullptr && (root->owner != nullptr || enclosing_place(*container) != nullptr);
  const bool is_short = container->type->is(Type::Kind::array) && container->type->length <= longest_global_table;
  return is_own || is_short ? fixed(*container, in_the_past) : nullptr;
}

Bound BoundFinder::find(const Expr& expr, bool in_the_past) {
  const Type* type = expr.type;
  if (!type->is_number() || --budget_ < 0) return limits_of(type);
  if (expr.value) {
    const double value = fold_conversion(*expr.value, type, types::float64)->real;
    return std::isnan(value) ? Bound{} : between(value, value);
  }
  if (const Expr* value = fixed(expr, in_the_past); value != nullptr && needs_a_run(value))
    return {.kind = Bound::Kind::exact, .expr = value};
  if (const Expr* container = fixed_container(expr, in_the_past))
    return {.kind = Bound::Kind::element, .expr = container};

  const auto part = [&](std::size_t index) { return find(*expr.operands[index], in_the_past); };
  const auto true_part = [&](std::size_t index) { return true_value(expr.operands[index]->type, part(index)); };
  static const std::map<std::string, const char*> operations{{"+", "sum"},      {"-", "difference"}, {"*", "product"},
                                                             {"/", "quotient"}, {"%", "modulo"},     {"&", "masked"}};
  switch (expr.kind) {
    case Kind::zero:
      return between(0, 0);
    case Kind::variable:
      return find_any(expr.variable, definitions_.of(expr.variable), type, in_the_past || is_kept(*expr.variable));
    case Kind::unary:
      return expr.text == "+"   ? part(0)
             : expr.text == "-" ? stored_in(type, formula("negation", {part(0)}))
                                : limits_of(type);
    case Kind::binary:
      return operations.contains(expr.text)
                 ? stored_in(type, formula(operations.at(expr.text), {true_part(0), true_part(1)}))
                 : limits_of(type);
    case Kind::conditional:
      return formula("either", {part(1), part(2)});
    case Kind::convert:
      if (type == types::boolean) return limits_of(type);
      if (expr.operands[0]->type->is_real() && type->is_integer())
        return formula("cut_into", {part(0), limits_of(type)});
      return widens(expr.operands[0]->type, type) ? part(0) : stored_in(type, true_part(0));
    case Kind::call:
    case Kind::builtin:
      return find_call(expr, in_the_past);
    default:
      return limits_of(type);
  }
}

Bound BoundFinder::find_call(const Expr& expr, bool in_the_past) {
  if (expr.function != nullptr && expr.function->body != nullptr) {
    return find_any(expr.function, definitions_.of(expr.function), expr.type, in_the_past || expr.function->waits());
  }
  static const std::map<std::string_view, const char*> operations{{"expon", "exponential_draw"},
                                                                  {"uniform", "uniform_draw"},
                                                                  {"urand", "integer_draw"},
                                                                  {"MIN", "lesser"},
                                                                  {"MAX", "greater"},
                                                                  {"fmin", "lesser"},
                                                                  {"fmax", "greater"},
                                                                  {"abs", "magnitude"},
                                                                  {"fabs", "magnitude"},
                                                                  {"floor", "rounded"},
                                                                  {"ceil", "rounded"},
                                                                  {"round", "rounded"}};
  // A foreign function of the model's own may have any of these names.
  const std::string_view name = expr.builtin != nullptr                   ? expr.builtin->name
                                : expr.function->location.file == nullptr ? expr.function->name
                                                                          : std::string_view();
  if (name == "sclock" || name == "sqrt" || name == "exp") return between(0, sim::infinity);
  if (!operations.contains(name)) return limits_of(expr.type);
  std::vector<Bound> parts;
  for (const Expr* operand : expr.operands) {
    Bound part = find(*operand, in_the_past);
    parts.push_back(name == "urand" ? true_value(operand->type, std::move(part)) : std::move(part));
  }
  const std::string operation = operations.at(name);
  if (expr.type->is_real() && (operation == "lesser" || operation == "greater")) {
    // MIN and MAX keep a NaN that comes first.
    for (Bound& part : std::span(parts).subspan(expr.builtin != nullptr ? 1 : 0))
      part = droppable(std::move(part), operation == "greater");
  }
  Bound result = formula(operation, std::move(parts));
  const bool may_wrap = name == "abs" || (name == "urand" && !expr.type->is_signed);
  return may_wrap ? stored_in(expr.type, std::move(result)) : result;
}

Bound BoundFinder::find_any(const void* source, const Definitions::List& list, const Type* type, bool in_the_past) {
  if (!list.is_complete || (list.values.empty() && !list.may_be_zero) || std::ssize(list.values) > budget_ ||
      !following_.insert(source).second) {
    return limits_of(type);
  }
  Bound result = list.may_be_zero ? between(0, 0) : find(*list.values[0], in_the_past);
  for (const Expr* value : std::span(list.values).subspan(list.may_be_zero ? 0 : 1))
    result = formula("either", {std::move(result), find(*value, in_the_past)});
  following_.erase(source);
  return result;
}

Receivers BoundFinder::receivers(const Expr& expr) {
  Receivers found;
  budget_ = largest_formula;
  substitutions_left_ = most_substitutions;
  add_receivers(expr, false, found);
  following_.clear();
  return found.anyone ? Receivers{true} : found;
}

void BoundFinder::add_receivers(const Expr& expr, bool in_the_past, Receivers& found) {
  const auto add_definitions = [&](const void* source, const Definitions::List& list, bool past) {
    found.anyone = found.anyone || !list.is_complete || (list.values.empty() && !list.may_be_zero);
    if (!following_.insert(source).second) return;
    for (const Expr* value : list.values) add_receivers(*value, past, found);
    following_.erase(source);
  };
  const bool is_name = expr.type == types::ename;
  const Variable* root = root_variable(expr);
  // An entity's parameter is not its own, since 'self' there means its creator.
  const bool is_own =
      root != nullptr && root->owner != nullptr &&
      (root->owner->entity == nullptr || std::ranges::count(root->owner->entity->parameters, root) == 0);
  if (expr.is_builtin("(self)") || expr.is(Kind::zero)) return;
  if (found.anyone || --budget_ < 0) {
    found.anyone = true;
  } else if (const Expr* name = is_name ? fixed(expr, in_the_past) : nullptr) {
    found.named.push_back(name);
  } else if (const Expr* container = is_name ? fixed_container(expr, in_the_past) : nullptr) {
    found.containers.push_back(container);
  } else if (expr.is(Kind::conditional)) {
    add_receivers(*expr.operands[1], in_the_past, found);
    add_receivers(*expr.operands[2], in_the_past, found);
  } else if (expr.is(Kind::send)) {
    add_receivers(*expr.operands[0], in_the_past, found);
  } else if (expr.is(Kind::call)) {
    add_definitions(expr.function, definitions_.of(expr.function), in_the_past || expr.function->waits());
  } else {
    // The elements of a container of event_ids are followed too, so that cancelling one's own timers costs nothing.
    const bool is_followed =
        is_own && (expr.is(Kind::variable) || (!is_name && root->type->element == types::event_id));
    add_definitions(root, is_followed ? definitions_.of(root) : Definitions::List{.is_complete = false},
                    in_the_past || (is_followed && is_kept(*root)));
  }
}

}  // namespace simc
