// Giving a value the type that its place needs, lists in braces included.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

using Kind = Expr::Kind;
using Syntax = ast::Expr::Kind;

// A list can skip ahead to an element, and each one that it skips is written out.
constexpr std::int64_t furthest_designator = 1 << 16;

bool is_aggregate(const Type* type) { return type->is(Type::Kind::array) || type->is(Type::Kind::record); }

std::size_t capacity_of(const Type* type) {
  if (type->is(Type::Kind::record)) return type->record->declared_fields();
  return type->is(Type::Kind::array) ? static_cast<std::size_t>(type->length) : SIZE_MAX;
}

std::string conversion_advice(const Type* from, const Type* to) {
  if (to == types::ename && from->is_integer())
    return "an ename comes from 'new', 'self' or a message; ENULL names nobody";
  if (to == types::string && from->is_number()) return "make a string of it with format(...)";
  if (from == types::string && to->is_array() && to->element == types::character) return "use 'string' for text";
  return "";
}

}  // namespace

// As in C, inner braces may be left out, so one list can feed several levels.
struct Checker::ListReader {
  const ast::Expr& list;
  std::size_t next = 0;
  Expr* checked = nullptr;  // the next value, if it had to be looked at

  bool at_end() const { return next == list.operands.size(); }
  const ast::Expr& peek() const { return *list.operands[next]; }
};

Expr* Checker::check_as(const ast::Expr& syntax, const Type* type, const std::string& what) {
  if (syntax.kind == Syntax::construct && syntax.type == nullptr) return check_construct(syntax, type);
  return syntax.is_bare_list() ? check_list(syntax, type) : convert(check(syntax), type, what);
}

Expr* Checker::check_test(const ast::Expr& syntax) {
  Expr* expr = check(syntax);
  if (expr->is(Kind::assign) && expr->text.empty() && expr->operands[1]->value)
    report(Problem::assigns_in_test, syntax.operator_location);
  if (expr->type->is_scalar()) return program_.converted(expr, types::boolean);
  if (!expr->type->is_error()) {
    report(Problem::bad_condition, expr->location, {spell(expr->type)})
        .with_fix(expr->type->is_container() ? "ask whether it is empty()" : "");
  }
  return error_at(syntax.location);
}

Expr* Checker::check_integer(const ast::Expr& syntax, const std::string& what) {
  Expr* expr = check(syntax);
  if (expr->type->is_integer()) return program_.converted(expr, promoted(expr->type));
  if (!expr->type->is_error()) {
    report(Problem::cannot_convert, expr->location, {what, "int", spell(expr->type)})
        .with_fix(expr->type->is_real() ? "cast it: '(int)'" : "");
  }
  return error_at(syntax.location);
}

Expr* Checker::convert(Expr* expr, const Type* type, const std::string& what) {
  const Type* from = expr->type;
  if (from->is_error() || type->is_error()) return program_.add(Expr{.location = expr->location, .operands = {expr}});
  if (from == type) return expr;
  if ((from->is_number() && type->is_number()) || (from->is_scalar() && type == types::boolean)) {
    if (from->is_real() && type->is(Type::Kind::integer))
      report(Problem::cuts_fraction, expr->location, {spell(from), spell(type)});
    if (type->is_real()) warn_of_whole_division(*expr);
    return program_.converted(expr, type);
  }
  if (type == types::event_id && from->is_integer() && expr->value && !expr->value->is_true()) {
    return program_.add(Expr{.kind = Kind::zero, .type = type, .location = expr->location});
  }
  report(Problem::cannot_convert, expr->location, {what, spell(type), spell(from)})
      .with_fix(conversion_advice(from, type));
  return error_at(expr->location);
}

// Where a fraction is wanted, '1 / n' and '2 / 3' are surely not meant to be 0.
void Checker::warn_of_whole_division(const Expr& expr) {
  if (!expr.is(Kind::binary) || expr.text != "/" || !expr.type->is_integer() || !expr.operands[0]->is(Kind::number))
    return;
  const std::int64_t dividend = expr.operands[0]->value->integer;
  const std::optional<Constant>& divisor = expr.operands[1]->value;
  if (divisor ? divisor->integer > 0 && dividend % divisor->integer != 0 : dividend == 1)
    report(Problem::whole_division, expr.location, {expr.location.excerpt(), std::to_string(dividend)});
}

Expr* Checker::check_cast(const ast::Expr& syntax) {
  const Type* type = resolve(*syntax.type);
  Expr* operand = check(*syntax.operands[0]);
  const Type* from = operand->type;
  if (from->is_error() || type->is_error()) return error_at(syntax.location);
  if (from != type && !type->is_void() && !(from->is_number() && type->is_number()) &&
      !(from->is_scalar() && type == types::boolean)) {
    report(Problem::cannot_cast, syntax.location, {spell(from), spell(type)}).with_fix(conversion_advice(from, type));
    return error_at(syntax.location);
  }
  return program_.add(Expr{.kind = Kind::convert,
                           .type = type,
                           .location = syntax.location,
                           .operands = {operand},
                           .value = operand->value ? fold_conversion(*operand->value, from, type) : std::nullopt,
                           .is_cast = true});
}

// For a span, gives an array of as many elements as the list has.
Expr* Checker::check_list(const ast::Expr& syntax, const Type* type) {
  if (type->is_error()) return error_at(syntax.location);
  if (type->is(Type::Kind::map)) return check_map_list(syntax, type);
  if (syntax.operands.empty() && !type->is(Type::Kind::span))
    return program_.add(Expr{.kind = Kind::zero, .type = type, .location = syntax.location});

  ListReader reader{syntax};
  const bool is_single = type->is_scalar() || type == types::string;
  Expr* result =
      is_single ? check_as(*syntax.operands[reader.next++], type, "the value") : read_aggregate(reader, type, true);
  if (!reader.at_end()) {
    report(Problem::too_many_values, reader.peek().location, {spell(type)})
        .note(type->record != nullptr ? type->record->location : Location{}, "it is declared here");
  }
  if (!type->is(Type::Kind::span)) return result;
  if (syntax.operands.empty()) report(Problem::bad_array_size, syntax.location, {"0"});
  result->type = result->operands.empty()
                     ? types::error
                     : program_.types.sequence(Type::Kind::array, type->element, std::ssize(result->operands));
  return result;
}

// As in C++, 'vector<int>(4)' has four elements, and 'point(1, 2)' is 'point{1, 2}'.
Expr* Checker::check_construct(const ast::Expr& syntax, const Type* type) {
  const std::vector<const ast::Expr*>& arguments = syntax.operands;
  if (type->is_error() || arguments.empty() || (type->record != nullptr && arguments.size() > 1))
    return check_list(syntax, type);
  if (arguments.size() == 1 && arguments[0]->is_bare_list()) return check_list(*arguments[0], type);
  Expr* first = check(*arguments[0]);
  if (first->type->is_error()) return first;
  if (arguments.size() == 1 && (first->type == type || type->is_scalar())) return convert(first, type, "the value");
  if (type->record != nullptr && capacity_of(type) > 0) {
    ListReader reader{syntax, 0, first};
    return read_aggregate(reader, type, true);
  }
  const bool is_sequence = type->is_container() && !type->is(Type::Kind::map);
  if (!is_sequence || !first->type->is_integer() || arguments.size() > 2 ||
      (type == types::string && arguments.size() == 1)) {
    report(Problem::constructor_call, syntax.location, {spell(type)})
        .with_fix(is_sequence ? "in round brackets give a size, and perhaps the value of every element" : "");
    return error_at(syntax.location);
  }
  Expr* fill = arguments.size() == 2
                   ? check_as(*arguments[1], type->element, "an element")
                   : program_.add(Expr{.kind = Kind::zero, .type = type->element, .location = syntax.location});
  return builtin_call("(filled)", type, syntax.location, {program_.converted(first, types::int64), fill});
}

// Where no type is asked for, a list is a vector of the type that its values have in common.
Expr* Checker::check_untyped(const ast::Expr& syntax) {
  if (!syntax.is_bare_list() || syntax.operands.empty()) return check(syntax);
  Expr* list = program_.add(Expr{.kind = Kind::list, .location = syntax.location});
  const Type* element = nullptr;
  for (const ast::Expr* value : syntax.operands) {
    const Type* type = list->operands.emplace_back(check_untyped(*value))->type;
    if (element == nullptr) element = type;
    if (element != type && element->is_number() && type->is_number()) element = common_type(element, type);
  }
  if (element->is(Type::Kind::span)) return check(syntax);
  element = require_value_type(element, syntax.location);
  for (Expr*& value : list->operands) value = convert(value, element, "an element");
  list->type = program_.types.sequence(Type::Kind::vector, element);
  return list;
}

Expr* Checker::read_aggregate(ListReader& reader, const Type* type, bool has_braces) {
  Expr* list = program_.add(Expr{.kind = Kind::list, .type = type, .location = reader.list.location});
  const auto type_at = [&](std::size_t position) {
    return type->record != nullptr ? type->record->fields[position].type : type->element;
  };
  for (std::size_t position = 0; !reader.at_end(); ++position) {
    const bool is_designated = reader.peek().kind == Syntax::designated;
    if (is_designated ? !has_braces : position >= capacity_of(type)) break;
    if (is_designated) {
      const std::optional<std::size_t> named = read_designator(reader.peek(), type);
      if (!named) {
        reader.next = reader.list.operands.size();
        break;
      }
      position = *named;
    }
    while (list->operands.size() <= position) {
      const std::size_t skipped = list->operands.size();
      const Expr* initial = type->record != nullptr ? type->record->fields[skipped].initial : nullptr;
      list->operands.push_back(program_.add(
          initial != nullptr ? *initial
                             : Expr{.kind = Kind::zero, .type = type_at(skipped), .location = list->location}));
    }
    const std::string what =
        type->record != nullptr ? "the field " + in_quotes(type->record->fields[position].name) : "an element";
    list->operands[position] =
        is_designated ? check_as(*reader.list.operands[reader.next++]->operands[0], type_at(position), what)
                      : read_element(reader, type_at(position), what);
  }
  return list;
}

Expr* Checker::read_element(ListReader& reader, const Type* type, const std::string& what) {
  const ast::Expr& syntax = reader.peek();
  if (syntax.is_bare_list()) {
    ++reader.next;
    return check_list(syntax, type);
  }
  if (reader.checked == nullptr) reader.checked = check(syntax);
  const Type* found = reader.checked->type;
  const bool is_text_for_array = found == types::string && type->element == types::character;
  if (is_aggregate(type) && found != type && !found->is_error() && capacity_of(type) > 0 && !is_text_for_array &&
      !(found->is_array() && type->is_array())) {
    return read_aggregate(reader, type, false);
  }
  ++reader.next;
  return convert(std::exchange(reader.checked, nullptr), type, what);
}

std::optional<std::size_t> Checker::read_designator(const ast::Expr& syntax, const Type* type) {
  if (syntax.name && type->record != nullptr) {
    const Field* field = find_field(*type->record, syntax.name);
    if (field != nullptr && field->is_stamp)
      report(Problem::read_only, syntax.name.location, {"the field " + in_quotes(field->name)});
    if (field == nullptr || field->is_stamp) return std::nullopt;
    return std::ranges::find(type->record->fields, field->name, &Field::name) - type->record->fields.begin();
  }
  if (!syntax.name && type->is_array()) {
    const std::optional<std::int64_t> index = whole_constant(*syntax.operands[1], "the index of an element");
    if (!index) return std::nullopt;
    if (*index >= 0 && static_cast<std::size_t>(*index) < capacity_of(type)) {
      if (*index < furthest_designator) return *index;
      report(Problem::misplaced, syntax.location,
             {fmt::format("the index in a list must be below {}", furthest_designator)});
      return std::nullopt;
    }
  }
  report(Problem::misplaced, syntax.location, {fmt::format("a list for '{}' cannot name this part", spell(type))});
  return std::nullopt;
}

// The operands are keys and values in turn.
Expr* Checker::check_map_list(const ast::Expr& syntax, const Type* type) {
  Expr* list = program_.add(
      Expr{.kind = syntax.operands.empty() ? Kind::zero : Kind::list, .type = type, .location = syntax.location});
  for (const ast::Expr* entry : syntax.operands) {
    if (!entry->is_bare_list() || entry->operands.size() != 2) {
      report(Problem::misplaced, entry->location, {"an entry of a map is written {key, value}"});
      return error_at(syntax.location);
    }
    list->operands.push_back(check_as(*entry->operands[0], type->key, "the key"));
    list->operands.push_back(check_as(*entry->operands[1], type->element, "the value"));
  }
  return list;
}

}  // namespace simc
