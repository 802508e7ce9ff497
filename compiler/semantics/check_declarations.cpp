// Variables and functions.
#include <algorithm>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

using Storage = Variable::Storage;

bool is_void_list(const std::vector<const ast::TypeName*>& parameters) {
  if (parameters.size() != 1) return false;
  const ast::TypeName& only = *parameters[0];
  return only.type->words == std::vector<std::string>{"void"} && !only.declarator.name && !only.declarator.pointer &&
         only.declarator.dimensions.empty();
}

}  // namespace

void Checker::check_declaration(const ast::Declaration& syntax, Storage storage, std::vector<Stmt*>& out) {
  // Globals are in sight everywhere, so this declares nothing new.
  if (ast::find_qualifier(syntax.qualifiers, "extern") != nullptr &&
      std::ranges::count(syntax.variables, nullptr, &ast::Declarator::initializer) == std::ssize(syntax.variables) &&
      !syntax.type->has_body) {
    extern_variables_.emplace_back(&syntax, scope_);
    return;
  }
  if (home_ != nullptr) {
    allow_only(syntax.qualifiers,
               {"const", "typedef", "static", "extern", storage == Storage::param ? "param" : "shared"}, "here");
  } else {
    allow_only(syntax.qualifiers, {"const", "typedef", "static"}, "inside a function or an entity");
    const ast::Name* is_static = ast::find_qualifier(syntax.qualifiers, "static");
    if (is_static != nullptr && ast::find_qualifier(syntax.qualifiers, "const") == nullptr)
      report(Problem::static_local, is_static->location);
  }
  const bool is_typedef = ast::find_qualifier(syntax.qualifiers, "typedef") != nullptr;
  if (syntax.type->is_auto() && !is_typedef) {
    for (const ast::Declarator& declarator : syntax.variables)
      declare_auto(declarator, ast::find_qualifier(syntax.qualifiers, "const") != nullptr, storage, out);
    return;
  }
  const Qualified base = resolve(*syntax.type, syntax.qualifiers);
  if (is_typedef) return declare_typedefs(syntax, base);
  for (const ast::Declarator& declarator : syntax.variables) declare_variable(declarator, base, storage, out);
}

void Checker::declare_typedefs(const ast::Declaration& syntax, Qualified base) {
  for (const ast::Declarator& declarator : syntax.variables) {
    if (declarator.reference) report(Problem::misplaced_reference, *declarator.reference);
    if (declarator.initializer != nullptr)
      report(Problem::misplaced, declarator.initializer->location, {"a typedef has no value"});
    if (syntax.type->kind == ast::Type::Kind::record && !syntax.type->name && base.type->record != nullptr) {
      base.type->record->name = base.type->record->spelling = syntax.variables[0].name.text;
    }
    declare(home_ != nullptr ? *home_ : *scope_, declarator.name,
            {.type = apply_declarator(base.type, declarator),
             .type_is_const = base.is_const,
             .enumerators = base.enumerators});
  }
}

void Checker::declare_variable(const ast::Declarator& syntax, Qualified base, Storage storage,
                               std::vector<Stmt*>& out) {
  const bool is_sized_by_value =
      syntax.initializer != nullptr && (syntax.initializer->is_bare_list() || base.type == types::character);
  const Type* type = apply_declarator(base.type, syntax, is_sized_by_value);
  Variable* variable = add_variable(syntax.name, require_value_type(type, syntax.name.location), storage);
  variable->is_const = base.is_const || storage == Storage::param;
  check_storage(*variable, syntax);
  declare(home_ != nullptr ? *home_ : *scope_, syntax.name, {.variable = variable});

  Expr* initial = nullptr;
  if (syntax.initializer != nullptr && !syntax.pointer) {
    const Setting initializing(variable->is_being_initialized, true);
    initial = storage == Storage::shared
                  ? check_initial_value(*syntax.initializer, variable->type, variable->name, nullptr)
                  : check_as(*syntax.initializer, variable->type, "the value of " + in_quotes(variable->name));
    variable->initializer_text = syntax.initializer->location.excerpt();
    if (variable->type->is(Type::Kind::span))
      variable->type = initial->type->is(Type::Kind::array) ? initial->type : types::error;
  }
  place_variable(variable, initial, out);
}

void Checker::declare_auto(const ast::Declarator& syntax, bool is_const, Storage storage, std::vector<Stmt*>& out) {
  Variable* variable = add_variable(syntax.name, types::error, storage);
  variable->is_const = is_const || storage == Storage::param;
  declare(home_ != nullptr ? *home_ : *scope_, syntax.name, {.variable = variable});
  if (syntax.initializer == nullptr || !syntax.dimensions.empty()) {
    report(Problem::bad_auto, syntax.name.location,
           {syntax.dimensions.empty() ? "needs a value to take the type from" : "cannot make an array"});
    return;
  }
  const Setting initializing(variable->is_being_initialized, true);
  // 'auto x{1}' and 'auto x(1)' are 'auto x = 1'.
  const ast::Expr& written = *syntax.initializer;
  const std::string_view between = syntax.name.location.through(written.location).text();
  const bool is_direct =
      written.type == nullptr && written.operands.size() == 1 &&
      (written.kind == ast::Expr::Kind::construct || (written.is_bare_list() && between.find('{') < between.find('=')));
  const ast::Expr& value = is_direct ? *written.operands[0] : written;
  Expr* initial =
      storage == Storage::shared ? check_initial_value(value, nullptr, variable->name, nullptr) : check_untyped(value);
  if (initial->type->is(Type::Kind::span)) {
    report(Problem::bad_auto, value.location, {"cannot copy an array of any length"}).with_fix("use a vector");
  } else {
    variable->type = require_value_type(apply_declarator(initial->type, syntax), value.location);
  }
  variable->initializer_text = value.location.excerpt();
  check_storage(*variable, syntax);
  place_variable(variable, initial, out);
}

void Checker::check_storage(const Variable& variable, const ast::Declarator& syntax) {
  const Type* type = variable.type;
  if (syntax.reference) {
    report(Problem::misplaced_reference, *syntax.reference)
        .with_fix(
            "remove the '&' to work on a copy; to change the original, name it each time or pass it to a function");
  }
  if (variable.is(Storage::param) && !type->is_number() && type != types::string && !type->is_error())
    report(Problem::bad_param, syntax.name.location, {spell(type)});
  if (variable.is_const && syntax.initializer == nullptr)
    report(Problem::needs_value, syntax.name.location, {syntax.name.text});
}

void Checker::place_variable(Variable* variable, Expr* initial, std::vector<Stmt*>& out) {
  if (variable->is_const || home_ != nullptr) variable->initializer = initial;
  if (variable->is_const && !variable->is(Storage::param) && initial != nullptr && initial->value) {
    variable->storage = Storage::constant;
    variable->value = initial->value;
    program_.constants.push_back(variable);
  } else if (variable->is(Storage::shared)) {
    program_.shared.push_back(variable);
  } else if (home_ != nullptr) {
    program_.globals.push_back(variable);
  } else {
    out.push_back(program_.add(
        Stmt{.kind = Stmt::Kind::declare, .location = variable->location, .value = initial, .variable = variable}));
  }
}

Variable* Checker::add_variable(const ast::Name& name, const Type* type, Storage storage) {
  Variable* variable = program_.arena.make(Variable{name.text, name.location, type, storage});
  if (body_ != nullptr && (storage == Storage::local || storage == Storage::member)) variable->owner = body_->function;
  return variable;
}

Function* Checker::add_function(std::string name, const Location& location, Function::Kind kind, Entity* entity) {
  return program_.functions.emplace_back(program_.arena.make(
      Function{.name = std::move(name), .location = location, .kind = kind, .entity = entity, .instance = instance_}));
}

Function* Checker::signature_of(FunctionSource& source) {
  if (source.function != nullptr) return source.function;
  const ast::Function& syntax = *source.syntax->function;
  const ast::Name& name = syntax.declarator.name;
  const Setting scope(scope_, new_scope(source.scope));
  const Setting<Scope*> home(home_, nullptr);
  const Setting instance(instance_, source.instance);
  Function* function = source.function =
      add_function(source.has_types ? source.instance->name : name.text, name.location, source.kind, source.entity);

  allow_only(source.syntax->qualifiers, {"const", "static", "inline", "extern"}, "on a function");
  if (syntax.declarator.reference) report(Problem::misplaced_reference, *syntax.declarator.reference);
  function->result = apply_declarator(resolve(*source.syntax->type).type, syntax.declarator);
  if (source.owner != nullptr) {
    function->parameters.push_back(add_variable({"object", name.location}, source.owner->type, Storage::local));
    function->parameters[0]->is_reference = true;
  }
  if (!is_void_list(syntax.parameters)) {
    for (const ast::TypeName* parameter : syntax.parameters)
      function->parameters.push_back(resolve_parameter(*parameter));
  }
  for (Variable* parameter : function->parameters) parameter->owner = function;

  if (source.kind != Function::Kind::foreign) return function;
  const auto is_plain_number = [](const Variable* v) {
    return (v->type->is_number() && !v->is_reference) || v->type->is_error();
  };
  if (!std::ranges::all_of(function->parameters, is_plain_number) ||
      !(function->result->is_number() || function->result->is_void() || function->result->is_error())) {
    const bool says_extern = ast::find_qualifier(source.syntax->qualifiers, "extern") != nullptr;
    report(says_extern ? Problem::bad_foreign : Problem::missing_extern, name.location, {name.text})
        .with_fix(!says_extern && syntax.parameters.empty()
                      ? "that declares a function; for a variable, leave out the '()'"
                      : "");
  }
  return function;
}

Variable* Checker::resolve_parameter(const ast::TypeName& syntax) {
  allow_only(syntax.qualifiers, {"const"}, "on a parameter");
  const Qualified base = resolve(*syntax.type, syntax.qualifiers);
  const Type* type = require_value_type(apply_declarator(base.type, syntax.declarator, true), syntax.location);
  Variable* parameter = add_variable(syntax.declarator.name, type, Storage::local);
  parameter->is_const = base.is_const;
  parameter->is_reference = syntax.declarator.reference.has_value() || type->is_array();
  if (!syntax.declarator.name) parameter->location = syntax.location;
  return parameter;
}

void Checker::check_function(FunctionSource& source) {
  if (!checked_functions_.insert(&source).second) return;
  Function& function = *signature_of(source);
  const Setting scope(scope_, new_scope(source.scope));
  const Setting<Scope*> home(home_, nullptr);
  const Setting instance(instance_, source.instance);
  if (source.entity != nullptr) source.entity->functions.push_back(&function);
  check_body(function, [&](std::vector<Stmt*>& out) {
    if (source.instance == nullptr) check_defaults(defaults_of(source), function.parameters);
    for (Variable* parameter : std::span(function.parameters).subspan(source.owner != nullptr ? 1 : 0)) {
      declare(*scope_, {parameter->name, parameter->location}, {.variable = parameter});
    }
    for (const ast::Stmt* stmt : source.syntax->function->body->body) check_statement(*stmt, out);
    // The library's functions may have been emptied.
    if (!body_->returns && !function.result->is_void() && !function.result->is_error() &&
        !function.location.is_in_library()) {
      report(Problem::never_returns_value, function.location, {function.name});
    }
  });
}

void Checker::check_body(Function& function, const std::function<void(std::vector<Stmt*>&)>& fill) {
  Body body{&function};
  const Setting in_body(body_, &body);
  function.body = program_.add(Stmt{.location = function.location});
  fill(function.body->body);
  for (const auto& [name, label] : body.labels) {
    if (!label->is_defined) report(Problem::unknown_label, label->location, {name});
  }
  bind_last_messages();
}

void Checker::check_pending_functions() {
  // The list grows as it is worked through.
  while (next_pending_function_ < pending_functions_.size())
    check_function(*pending_functions_[next_pending_function_++]);
}

}  // namespace simc
