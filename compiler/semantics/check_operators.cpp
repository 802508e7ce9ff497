// C's operators.
#include <fmt/core.h>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

using Kind = Expr::Kind;

bool is_shift(std::string_view op) { return op == "<<" || op == ">>"; }
bool needs_integers(std::string_view op) { return op == "%" || op == "&" || op == "|" || op == "^" || is_shift(op); }
bool is_zero(const Expr& expr) { return expr.type->is_integer() && expr.value && !expr.value->is_true(); }

// 'a < b <= c', with no brackets
bool is_chain(const ast::Expr& syntax) {
  const ast::Expr& left = *syntax.operands[0];
  const auto is_order = [](std::string_view op) { return op == "<" || op == "<=" || op == ">" || op == ">="; };
  return left.kind == ast::Expr::Kind::binary && is_order(syntax.text) && is_order(left.text) &&
         left.text[0] == syntax.text[0] && left.location.offset == syntax.location.offset;
}

}  // namespace

Expr* Checker::check_unary(const ast::Expr& syntax) {
  const std::string& op = syntax.text;
  Expr* operand = op == "!" ? check_test(*syntax.operands[0]) : check(*syntax.operands[0]);
  const Type* type = operand->type;
  if (type->is_error()) return operand;
  if (op == "*" || op == "&") {
    report(Problem::pointer, syntax.operator_location);
    return error_at(syntax.location);
  }
  const bool is_increment = op == "++" || op == "--";
  if (!type->is_number() || (op == "~" && type->is_real()) || (is_increment && type == types::boolean)) {
    report(Problem::bad_operand, syntax.location, {op, spell(type)});
    return error_at(syntax.location);
  }
  Expr* result = program_.add(Expr{.kind = is_increment ? Kind::increment : Kind::unary,
                                   .type = type,
                                   .location = syntax.location,
                                   .operands = {operand},
                                   .text = op});
  result->is_prefix = syntax.kind == ast::Expr::Kind::prefix;
  if (is_increment) return result;
  if (op != "!") operand = result->operands[0] = program_.converted(operand, result->type = promoted(type));
  if (operand->value) result->value = fold_unary(op, *operand->value, result->type);
  return result;
}

// The type that the operator works in.
const Type* Checker::operand_type(const std::string& op, const Expr& left, const Expr& right,
                                  const Location& location) {
  const Type* a = left.type;
  const Type* b = right.type;
  if (a->is_error() || b->is_error()) return types::error;
  if (a->is_integer() && b->is_integer() && is_shift(op)) return promoted(a);
  if (needs_integers(op) ? a->is_integer() && b->is_integer() : a->is_number() && b->is_number())
    return common_type(a, b);
  if (is_comparison(op) && a == b && a->is_ordered()) return a;
  if ((op == "==" || op == "!=") &&
      ((a == types::event_id && (b == a || is_zero(right))) || (b == types::event_id && is_zero(left)))) {
    return types::event_id;
  }
  const auto is_text = [](const Type* type) { return type == types::string || type == types::character; };
  if (op == "+" && is_text(a) && is_text(b)) return types::string;

  const bool has_string = a == types::string || b == types::string;
  report(Problem::bad_operands, location, {op, spell(a), spell(b)})
      .with_fix(op == "%" && a->is_number() && b->is_number()                   ? "use fmod(a, b)"
                : op == "+" && has_string                                       ? "make a string of it with format(...)"
                : (a == types::ename || b == types::ename) && is_comparison(op) ? "an ename that names nobody is ENULL"
                                                                                : "");
  return types::error;
}

Expr* Checker::check_binary(const ast::Expr& syntax) {
  const std::string& op = syntax.text;
  if (op == "<" && syntax.operands[0]->kind == ast::Expr::Kind::name &&
      syntax.operands[1]->kind == ast::Expr::Kind::name) {
    // 'f<t>(x)' is read as two comparisons unless 't' is a type.
    const Symbol* symbol = lookup(syntax.operands[0]->name.text);
    if (symbol != nullptr && symbol->function != nullptr && symbol->function->is_generic()) {
      report_unknown_type(syntax.operands[1]->name);
      return error_at(syntax.location);
    }
  }
  if (op == "*" && syntax.operands[1]->kind == ast::Expr::Kind::prefix && syntax.operands[1]->text == "*") {
    report(Problem::wrong_form, syntax.operator_location, {"there is no '**'"}).with_fix("use pow(a, b)");
    return error_at(syntax.location);
  }
  if (is_chain(syntax)) report(Problem::chained_comparison, syntax.location);
  Expr* left = check(*syntax.operands[0]);
  Expr* right = check(*syntax.operands[1]);
  if (op == ",")
    return program_.add(
        Expr{.kind = Kind::comma, .type = right->type, .location = syntax.location, .operands = {left, right}});

  const Type* type = operand_type(op, *left, *right, syntax.operator_location);
  if (type->is_error()) return error_at(syntax.location);
  const auto as_operand = [&](Expr* operand) {
    if (type->is_real()) warn_of_whole_division(*operand);
    return type == types::event_id ? convert(operand, type, "") : program_.converted(operand, type);
  };
  left = as_operand(left);
  if (!is_shift(op)) right = as_operand(right);
  Expr* result = program_.add(Expr{.kind = Kind::binary,
                                   .type = is_comparison(op) ? types::boolean : type,
                                   .location = syntax.location,
                                   .operands = {left, right},
                                   .text = op});
  if (left->value && right->value) result->value = fold_binary(op, *left->value, *right->value, type);
  return result;
}

Expr* Checker::check_logical(const ast::Expr& syntax) {
  Expr* left = check_test(*syntax.operands[0]);
  Expr* right = check_test(*syntax.operands[1]);
  Expr* result = program_.add(Expr{.kind = Kind::logical,
                                   .type = types::boolean,
                                   .location = syntax.location,
                                   .operands = {left, right},
                                   .text = syntax.text});
  if (left->value) result->value = left->value->is_true() == (syntax.text == "||") ? left->value : right->value;
  return result;
}

Expr* Checker::check_assignment(const ast::Expr& syntax) {
  if (const ast::Expr& left = *syntax.operands[0];
      syntax.text == "=" && left.kind == ast::Expr::Kind::name && lookup(left.name.text) == nullptr) {
    Diagnostic* diagnostic = report_undeclared(left.name, false);
    if (diagnostic != nullptr && !diagnostic->fix.starts_with("did you mean"))
      diagnostic->with_fix(
          fmt::format("declare it: 'auto {0} = ...;'. In a list, a field is named as '.{0} = ...'", left.name.text));
  }
  Expr* target = check(*syntax.operands[0]);
  const Type* type = target->type;
  const std::string op = syntax.text.substr(0, syntax.text.size() - 1);
  if (type->is(Type::Kind::span) || type->is_void()) {
    report(Problem::bad_operand, syntax.operator_location, {syntax.text, spell(type)});
    return error_at(syntax.location);
  }
  Expr* result = program_.add(
      Expr{.kind = Kind::assign, .type = type, .location = syntax.location, .text = op, .working_type = type});
  if (op.empty()) {
    result->operands = {target,
                        check_as(*syntax.operands[1], type, "the value for " + in_quotes(target->location.excerpt()))};
    return result;
  }
  Expr* value = check(*syntax.operands[1]);
  const Type* working = result->working_type = operand_type(op, *target, *value, syntax.operator_location);
  if (working->is_error()) return error_at(syntax.location);
  if (working == types::string && type != working) return convert(value, type, "the value added");
  if (working->is_real() && type->is(Type::Kind::integer)) {
    report(Problem::cuts_fraction, syntax.location, {spell(working), spell(type)})
        .with_fix("if that is meant, write it out with a cast");
  }
  result->operands = {target, is_shift(op) ? value : program_.converted(value, working)};
  return result;
}

}  // namespace simc
