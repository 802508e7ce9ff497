// Calls of the model's functions, and of the members of containers.
#include <fmt/core.h>

#include "compiler/semantics/advice.h"
#include "compiler/semantics/checker.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Expr::Kind;
using Syntax = ast::Expr::Kind;

std::span<const ast::Expr* const> arguments_of(const ast::Expr& call) { return std::span(call.operands).subspan(1); }

}  // namespace

Expr* Checker::check_call(const ast::Expr& syntax) {
  const ast::Expr& callee = *syntax.operands[0];
  if (callee.kind == Syntax::member) return check_method_call(syntax);
  const Symbol* symbol = callee.kind == Syntax::name ? lookup(callee.name.text) : nullptr;
  if (callee.kind == Syntax::name && (symbol == nullptr || symbol->variable != nullptr)) {
    if (Expr* call = call_unreserved(syntax)) return call;
  }
  if (symbol != nullptr && symbol->function == nullptr && !has_no_types(callee.name)) return skip_arguments(syntax);
  if (symbol != nullptr && symbol->builtin != nullptr) return call_builtin(symbol->builtin->name, syntax);
  if (symbol != nullptr && symbol->maths != nullptr) return call_maths(*symbol->maths, syntax);
  if (symbol == nullptr && callee.kind == Syntax::name) {
    report_undeclared(callee.name, true);
    return error_at(syntax.location);
  }
  if (symbol == nullptr || symbol->function == nullptr) {
    if (!check(callee)->type->is_error()) report(Problem::not_a_function, callee.location, {callee.location.excerpt()});
    return error_at(syntax.location);
  }

  FunctionSource& source = *symbol->function;
  Function* caller = body_ != nullptr ? body_->function : nullptr;
  Variable* object = body_ != nullptr ? body_->object() : nullptr;
  if ((source.owner != nullptr && (object == nullptr || object->type != source.owner->type)) ||
      (source.entity != nullptr && (caller == nullptr || caller->entity != source.entity))) {
    report(Problem::out_of_reach, callee.location, {callee.name.text});
    return error_at(syntax.location);
  }
  return call_function(source, source.owner != nullptr ? program_.use(object, callee.location) : nullptr, syntax);
}

Expr* Checker::call_function(FunctionSource& source, Expr* object, const ast::Expr& syntax,
                             std::span<Expr* const> checked) {
  if (source.is_generic()) return call_generic(source, object, syntax);
  if (!source.has_types && !has_no_types(syntax.operands[0]->name)) return skip_arguments(syntax);
  if (source.instance != nullptr && source.function == nullptr) pending_functions_.push_back(&source);
  return call_function(*signature_of(source), object, syntax, defaults_of(source), checked);
}

Expr* Checker::call_function(Function& function, Expr* object, const ast::Expr& syntax,
                             std::span<const Default> defaults, std::span<Expr* const> checked) {
  Expr* call = program_.add(
      Expr{.kind = Kind::call, .type = function.result, .location = syntax.location, .function = &function});
  if (object != nullptr) call->operands.push_back(object);
  const auto arguments = arguments_of(syntax);
  if (!has_enough(arguments.size(), function.parameters.size() - call->operands.size(), defaults.size(), function.name,
                  syntax.location, function.location)) {
    return error_at(syntax.location);
  }
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Variable& parameter = *function.parameters[call->operands.size()];
    const std::string what = parameter.name.empty()
                                 ? fmt::format("argument {} of '{}'", call->operands.size() + 1, function.name)
                                 : fmt::format("the argument '{}' of '{}'", parameter.name, function.name);
    call->operands.push_back(index < checked.size() && checked[index] != nullptr
                                 ? pass_argument(checked[index], parameter, what)
                                 : check_argument(*arguments[index], parameter, what));
  }
  add_defaults(defaults, function.parameters, call->operands);
  return call;
}

Expr* Checker::check_argument(const ast::Expr& syntax, const Variable& parameter, const std::string& what) {
  const Type* type = parameter.type;
  if (syntax.kind == Syntax::assignment && syntax.operands[0]->kind == Syntax::name &&
      lookup(syntax.operands[0]->name.text) == nullptr) {
    report(Problem::misplaced, syntax.location, {"arguments are given in order, not by name"});
    return error_at(syntax.location);
  }
  // The '&' for a pointer parameter is part of a mistake that has been reported.
  if (type->is_error() && syntax.kind == Syntax::prefix && syntax.text == "&") return error_at(syntax.location);
  if (!parameter.is_reference || (syntax.is_bare_list() && (parameter.is_const || type->is_array()))) {
    return check_as(syntax, type, what);
  }
  return pass_argument(check(syntax), parameter, what);
}

Expr* Checker::pass_argument(Expr* argument, const Variable& parameter, const std::string& what) {
  const Type* type = parameter.type;
  const Type* given = argument->type;
  const Location& location = argument->location;
  if (!parameter.is_reference) return convert(argument, type, what);
  if (given->is_error() || type->is_error()) return error_at(location);
  if (type->is_array() && given->is_array() && given->element == type->element) {
    if (given == type || type->is(Type::Kind::span)) return argument;
    report(Problem::cannot_convert, location, {what, spell(type), spell(given)})
        .with_fix("to take an array of any length, declare the parameter with '[]'");
    return error_at(location);
  }
  if (parameter.is_const || type->is_array()) return convert(argument, type, what);
  if (given == type && is_place(*argument)) return argument;
  report(Problem::needs_variable, location, {what, spell(type)}).note(parameter.location, "it is a reference");
  return error_at(location);
}

FunctionSource* Checker::find_method(const Type* type, const std::string& name) {
  const auto members = record_scopes_.find(type->record);
  if (members == record_scopes_.end()) return nullptr;
  const auto found = members->second->symbols.find(name);
  return found == members->second->symbols.end() ? nullptr : found->second.function;
}

Expr* Checker::check_method_call(const ast::Expr& syntax) {
  const ast::Expr& callee = *syntax.operands[0];
  Expr* object = check(*callee.operands[0]);
  if (object->type->is_error()) return skip_arguments(syntax);
  if (callee.text == "->") {
    report(Problem::pointer, callee.operator_location).with_fix("use '.'");
    return skip_arguments(syntax);
  }
  if (!object->type->is(Type::Kind::record)) return call_container_method(object, syntax);
  if (FunctionSource* method = find_method(object->type, callee.name.text))
    return call_function(*method, object, syntax);
  if (find_field(*object->type->record, callee.name) != nullptr)
    report(Problem::not_a_function, callee.name.location, {callee.name.text});
  return skip_arguments(syntax);
}

Expr* Checker::call_container_method(Expr* owner, const ast::Expr& syntax) {
  const ast::Name& name = syntax.operands[0]->name;
  const Type* type = owner->type;
  const Method* chosen = nullptr;
  std::vector<std::string> names;
  for (const Method& method : methods()) {
    if (!has_method(type, method)) continue;
    names.emplace_back(method.name);
    if (method.name == name.text && (chosen == nullptr || method.signature.size() == syntax.operands.size()))
      chosen = &method;
  }
  if (chosen == nullptr) {
    report(Problem::no_member, name.location, {name.text, spell(type)})
        .suggest(name.text, names)
        .with_fix(advice_on_member(type, name.text));
    return skip_arguments(syntax);
  }
  if (!has_no_types(name) || !has_arguments(syntax, name.text, chosen->signature.size() - 1))
    return error_at(syntax.location);
  if (chosen->signature == "lT" && !type->element->is_ordered()) {
    report(Problem::bad_operands, name.location, {"==", spell(type->element), spell(type->element)});
  }

  Expr* call = program_.add(Expr{.kind = Kind::method,
                                 .type = type_of_letter(chosen->signature[0], type),
                                 .location = syntax.location,
                                 .operands = {owner},
                                 .method = chosen});
  for (const ast::Expr* argument : arguments_of(syntax)) {
    const Type* wanted = type_of_letter(chosen->signature[call->operands.size()], type);
    call->operands.push_back(check_as(*argument, wanted, "the argument of " + in_quotes(name.text)));
  }
  if (type->is(Type::Kind::array) && owner->is(Kind::variable))
    return program_.number(type->length, types::int64, syntax.location);
  return call;
}

bool Checker::has_arguments(const ast::Expr& call, const std::string& name, std::size_t count) {
  return has_enough(arguments_of(call).size(), count, 0, name, call.location);
}

// They may have mistakes of their own.
Expr* Checker::skip_arguments(const ast::Expr& call) {
  for (const ast::Expr* argument : arguments_of(call)) check_as(*argument, types::error, "");
  return error_at(call.location);
}

}  // namespace simc
