// Literals, names, and the parts of values.
#include <algorithm>
#include <cctype>

#include "compiler/semantics/advice.h"
#include "compiler/semantics/checker.h"
#include "compiler/semantics/sequence_code.h"
#include "compiler/source/library_index.h"
#include "compiler/syntax/literals.h"

namespace simc {
namespace {

using Kind = Expr::Kind;
using Syntax = ast::Expr::Kind;
using Storage = Variable::Storage;

}  // namespace

Expr* Checker::check(const ast::Expr& syntax) {
  switch (syntax.kind) {
    case Syntax::number:
    case Syntax::character:
    case Syntax::text:
      return check_literal(syntax);
    case Syntax::name:
      return check_name(syntax.name);
    case Syntax::enumerator:
      return check_enumerator(syntax);
    case Syntax::self:
      return builtin_call("(self)", types::ename, syntax.location);
    case Syntax::message:
      return check_last_message(syntax);
    case Syntax::prefix:
    case Syntax::postfix:
      return check_unary(syntax);
    case Syntax::binary:
      return syntax.text == "&&" || syntax.text == "||" ? check_logical(syntax) : check_binary(syntax);
    case Syntax::assignment:
      return check_assignment(syntax);
    case Syntax::conditional:
      return check_conditional(syntax);
    case Syntax::cast:
      return check_cast(syntax);
    case Syntax::size_of:
      return check_size_of(syntax);
    case Syntax::index:
      return check_index(syntax);
    case Syntax::member:
      return check_member(syntax);
    case Syntax::call:
      return check_call(syntax);
    case Syntax::create:
      return check_create(syntax);
    case Syntax::invoke:
      return check_invoke(syntax);
    case Syntax::list:
      if (syntax.type != nullptr) {
        const Type* type = apply_declarator(resolve(*syntax.type->type).type, syntax.type->declarator, true);
        return check_list(syntax, require_value_type(type, syntax.type->location));
      }
      report(Problem::untyped_list, syntax.location);
      return error_at(syntax.location);
    case Syntax::construct:
      if (syntax.type != nullptr)
        return check_construct(syntax, require_value_type(resolve(*syntax.type), syntax.location));
      report(Problem::constructor_call, syntax.location, {"auto"});
      return error_at(syntax.location);
    case Syntax::designated:
      break;
  }
  report(Problem::misplaced, syntax.location, {"values are given in order here, not by name"});
  return error_at(syntax.location);
}

Expr* Checker::check_literal(const ast::Expr& syntax) {
  if (syntax.kind == Syntax::character) {
    return program_.number(read_character(syntax.text, syntax.location, diagnostics_), types::character,
                           syntax.location);
  }
  if (syntax.kind == Syntax::text) {
    Expr* text = program_.add(Expr{.kind = Kind::text, .type = types::string, .location = syntax.location});
    for (const ast::Name& piece : syntax.pieces) text->text += read_text(piece.text, piece.location, diagnostics_);
    return text;
  }
  const std::optional<NumberLiteral> literal = read_number(syntax.text, syntax.location, diagnostics_);
  if (!literal) return error_at(syntax.location);
  const Type* real = literal->bits == 32 ? types::float32 : types::float64;
  return program_.add(Expr{.kind = Kind::number,
                           .type = literal->is_real ? real : types::integer(literal->bits, literal->is_signed),
                           .location = syntax.location,
                           .value = Constant{static_cast<std::int64_t>(literal->integer), literal->real}});
}

Diagnostic* Checker::report_undeclared(const ast::Name& name, bool is_called) {
  // An entity whose base is unknown may have inherited anything.
  if (body_ != nullptr && (body_->undeclared.contains("*") || !body_->undeclared.insert(name.text).second))
    return nullptr;
  if (name.text == "until") return &report(Problem::waits_for_condition, name.location);

  Diagnostic& diagnostic = report(Problem::undeclared, name.location, {name.text});
  diagnostic.suggest(name.text, names_like(name.text, is_called)).with_fix(advice_on_name(name.text));
  diagnostic.with_fix(include_advice(name.location.file->library_folder(), name.text));
  if (messages_.contains(name.text)) {
    diagnostic.with_fix(is_called ? "to send one, write " + in_quotes("invoke receiver with " + name.text + "{fields};")
                                  : "the message that was taken is " + in_quotes("msg." + name.text));
  }
  if (entities_.contains(name.text)) {
    diagnostic.with_fix(is_called ? "to make one, write " + in_quotes("new " + name.text + "{arguments}")
                                  : "that is a type of entity; keep the ename that 'new' gives");
  }
  for (const std::string& type : visible_names(true)) {
    const Scope* enumerators = lookup(type)->enumerators;
    if (enumerators != nullptr && enumerators->symbols.contains(name.text))
      diagnostic.with_fix("write " + in_quotes(type + "::" + name.text));
  }
  return &diagnostic;
}

// A function for a call, and else a variable. Maths has so many short names that any short word is near one of them.
std::vector<std::string> Checker::names_like(const std::string& typed, bool is_called) const {
  constexpr std::size_t short_name = 5;
  std::vector<std::string> names = visible_names(false);
  if (is_called) names.insert(names.end(), {"min", "max", "sort"});
  std::erase_if(names, [&](const std::string& name) {
    const Symbol* symbol = lookup(name);
    if (symbol != nullptr && is_called != (symbol->variable == nullptr && symbol->field == nullptr)) return true;
    const bool is_built_in = symbol == nullptr || symbol->builtin != nullptr || symbol->maths != nullptr;
    return is_built_in && name.size() <= short_name &&
           !std::ranges::is_permutation(name, typed, {}, ::tolower, ::tolower);
  });
  return names;
}

Expr* Checker::check_name(const ast::Name& name) {
  const Symbol* symbol = lookup(name.text);
  Function* function = body_ != nullptr ? body_->function : nullptr;
  if (symbol == nullptr) {
    report_undeclared(name, false);
  } else if (symbol->alias != nullptr) {
    if (symbol->variable->owner == function) return copy_of(program_, *symbol->alias, name.location);
    report(Problem::out_of_reach, name.location, {name.text});
  } else if (symbol->field != nullptr && body_ != nullptr && body_->is_in_default) {
    report(Problem::misplaced, name.location,
           {"a default or an initial value cannot use the field " + in_quotes(name.text)});
  } else if (symbol->field != nullptr) {
    Variable* object = body_ != nullptr ? body_->object() : nullptr;
    if (object != nullptr && object->type->record->find(name.text) == symbol->field) {
      return program_.add(Expr{.kind = Kind::field,
                               .type = symbol->field->type,
                               .location = name.location,
                               .operands = {program_.use(object, name.location)},
                               .field = symbol->field});
    }
    report(Problem::out_of_reach, name.location, {name.text});
  } else if (Variable* variable = symbol->variable) {
    const bool is_foreign =
        (variable->is(Storage::local) || variable->is(Storage::member)) && variable->owner != function;
    if (variable->is_being_initialized && variable->owner == (home_ != nullptr ? nullptr : function)) {
      report(Problem::own_initializer, name.location, {name.text});
    } else if (is_foreign &&
               (variable->is(Storage::local) || function == nullptr || function->entity != variable->owner->entity)) {
      report(Problem::out_of_reach, name.location, {name.text});
    } else if (variable->is(Storage::constant) && !variable->value) {
      return program_.add(Expr{.kind = Kind::zero, .type = variable->type, .location = name.location});
    } else {
      variable->is_captured = variable->is_captured || is_foreign;
      return program_.use(variable, name.location);
    }
  } else if (symbol->type == nullptr && symbol->generic == nullptr) {
    report(Problem::not_a_value, name.location, {name.text});
  } else if (symbol->type != types::error) {
    report(Problem::misplaced, name.location, {in_quotes(name.text) + " is a type, not a value"});
  }
  return error_at(name.location);
}

Expr* Checker::check_enumerator(const ast::Expr& syntax) {
  const Qualified owner = resolve(*syntax.type->type);
  const std::string& type = syntax.type->type->name.text;
  if (owner.enumerators == nullptr) {
    if (!owner.type->is_error())
      report(Problem::misplaced, syntax.location,
             {"'::' names a constant of an enum, and " + in_quotes(type) + " is no enum"});
    return error_at(syntax.location);
  }
  const auto found = owner.enumerators->symbols.find(syntax.name.text);
  if (found != owner.enumerators->symbols.end()) return program_.use(found->second.variable, syntax.location);
  std::vector<std::string> names;
  for (const auto& [name, symbol] : owner.enumerators->symbols) names.push_back(name);
  report(Problem::no_member, syntax.name.location, {syntax.name.text, type}).suggest(syntax.name.text, names);
  return error_at(syntax.location);
}

Expr* Checker::check_member(const ast::Expr& syntax) {
  Expr* object = check(*syntax.operands[0]);
  if (object->type->is_error()) return object;
  if (syntax.text == "->") {
    report(Problem::pointer, syntax.operator_location).with_fix("use '.'");
    return error_at(syntax.location);
  }
  if (object->type->is(Type::Kind::record)) {
    const Field* field = find_field(*object->type->record, syntax.name);
    if (field == nullptr) return error_at(syntax.location);
    return program_.add(Expr{
        .kind = Kind::field, .type = field->type, .location = syntax.location, .operands = {object}, .field = field});
  }
  const auto is_named = [&](const Method& method) {
    return method.name == syntax.name.text && has_method(object->type, method);
  };
  if (std::ranges::any_of(methods(), is_named)) {
    report(Problem::not_a_value, syntax.name.location, {syntax.name.text});
  } else {
    report(Problem::no_member, syntax.name.location, {syntax.name.text, spell(object->type)})
        .with_fix(object->type == types::ename ? "an entity's variables are its own; ask it with a message" : "")
        .with_fix(object->is_builtin("(self)") ? "name it alone; 'self' is the entity's ename" : "")
        .with_fix(map_keys_.contains(object->variable)
                      ? "a range 'for' over a map gives the keys; the value is 'm[key]'"
                      : "");
  }
  return error_at(syntax.location);
}

Expr* Checker::check_index(const ast::Expr& syntax) {
  Expr* container = check(*syntax.operands[0]);
  const Type* type = container->type;
  if (type->element == nullptr) {
    if (!type->is_error()) report(Problem::not_indexable, container->location, {spell(type)});
    check(*syntax.operands[1]);
    return error_at(syntax.location);
  }
  Expr* subscript = type->is(Type::Kind::map) ? check_as(*syntax.operands[1], type->key, "the key")
                                              : check_integer(*syntax.operands[1], "an index");
  const ast::Expr& written = *syntax.operands[1];
  if (!type->is(Type::Kind::map) && written.kind == Syntax::prefix && subscript->value && subscript->value->integer < 0)
    report(Problem::negative_index, written.location);
  return program_.add(Expr{
      .kind = Kind::index, .type = type->element, .location = syntax.location, .operands = {container, subscript}});
}

Expr* Checker::check_size_of(const ast::Expr& syntax) {
  const Type* type = syntax.type != nullptr ? resolve(*syntax.type) : check(*syntax.operands[0])->type;
  if (type->is_container() || type->is(Type::Kind::span) || type->is_void()) {
    report(Problem::no_size, syntax.location, {spell(type)});
    return error_at(syntax.location);
  }
  // Signed, like size().
  return type->is_error() ? error_at(syntax.location) : program_.number(size_of(type), types::int64, syntax.location);
}

Expr* Checker::check_conditional(const ast::Expr& syntax) {
  Expr* test = check_test(*syntax.operands[0]);
  Expr* yes = check(*syntax.operands[1]);
  Expr* no = check(*syntax.operands[2]);
  if (yes->type->is_error() || no->type->is_error()) return error_at(syntax.location);
  if (yes->type != no->type && yes->type->is_number() && no->type->is_number()) {
    const Type* type = common_type(yes->type, no->type);
    yes = program_.converted(yes, type);
    no = program_.converted(no, type);
  }
  if (yes->type != no->type || yes->type->is(Type::Kind::span)) {
    report(Problem::bad_operands, syntax.location, {"?:", spell(yes->type), spell(no->type)});
    return error_at(syntax.location);
  }
  Expr* result = program_.add(
      Expr{.kind = Kind::conditional, .type = yes->type, .location = syntax.location, .operands = {test, yes, no}});
  if (test->value) result->value = (test->value->is_true() ? yes : no)->value;
  return result;
}

}  // namespace simc
