// Calls of generic functions, whose types are worked out from the arguments unless they are written.
#include <algorithm>

#include "compiler/semantics/checker.h"

namespace simc {

struct Checker::Deduction {
  std::span<const ast::TypeName* const> parameters;
  TypeList types;  // null while unknown

  const Type** find(const ast::Type& pattern) {
    for (std::size_t index = 0; pattern.kind == ast::Type::Kind::named && index < parameters.size(); ++index) {
      if (parameters[index]->type->name.text == pattern.name.text) return &types[index];
    }
    return nullptr;
  }
};

// A value can be converted, so it decides a type only where no other argument does: 'has(doubles, 1)' looks for 1.0.
// Numbers then have their common type, as in 'larger(1, 2.5)'.
Expr* Checker::call_generic(FunctionSource& generic, Expr* object, const ast::Expr& syntax) {
  const ast::Name& use = syntax.operands[0]->name;
  const std::vector<const ast::TypeName*>& names = generic.name().types;
  const std::vector<const ast::TypeName*>& parameters = generic.syntax->function->parameters;
  const std::optional<TypeList> written =
      use.types.size() < names.size() ? resolve_types(use.types) : types_for(use, use.types, names.size());
  if (!written) return skip_arguments(syntax);

  Deduction exact{names, *written};
  exact.types.resize(names.size());
  Deduction by_value{names, TypeList(names.size())};
  std::vector<Expr*> checked(std::min(parameters.size(), syntax.operands.size() - 1));
  for (std::size_t index = 0; index < checked.size() && written->size() < names.size(); ++index) {
    const ast::Expr& argument = *syntax.operands[index + 1];
    if (argument.is_bare_list()) continue;
    const Type* type = (checked[index] = check(argument))->type;
    if (type->is_error()) return error_at(syntax.location);
    const ast::TypeName& pattern = *parameters[index];
    const bool is_value =
        pattern.declarator.dimensions.empty() &&
        (!pattern.declarator.reference || ast::find_qualifier(pattern.qualifiers, "const") != nullptr);
    const Type** known = is_value ? by_value.find(*pattern.type) : nullptr;
    if (known != nullptr && *known != nullptr && *known != type && (*known)->is_number() && type->is_number())
      *known = common_type(*known, type);
    const Setting scope(scope_, generic.scope);
    deduce(pattern, type, known != nullptr ? by_value : exact);
  }

  for (std::size_t index = 0; index < names.size(); ++index) {
    if (exact.types[index] == nullptr) exact.types[index] = by_value.types[index];
    if (exact.types[index] != nullptr) continue;
    const std::size_t defaults = defaults_of(generic).size();
    const bool takes_none = parameters.size() == 1 && !parameters[0]->declarator.name;
    if (takes_none || has_enough(syntax.operands.size() - 1, parameters.size(), defaults, use.text, syntax.location))
      report(Problem::cannot_deduce, syntax.location, {use.text, names[index]->type->name.text})
          .note(generic.name().location, "it is declared here");
    return error_at(syntax.location);
  }
  FunctionSource* instance = instantiate(generic, use, exact.types);
  return instance != nullptr ? call_function(*instance, object, syntax, checked) : error_at(syntax.location);
}

// What does not fit is passed over: the call reports it, once the types are known.
void Checker::deduce(const ast::TypeName& pattern, const Type* type, Deduction& deduction) {
  for (std::size_t count = pattern.declarator.dimensions.size(); count > 0; --count) {
    if (!type->is_array()) return;
    type = type->element;
  }
  const ast::Type& named = *pattern.type;
  if (const Type** known = deduction.find(named)) {
    if (*known == nullptr && !type->is_void() && !type->is(Type::Kind::span)) *known = type;
    return;
  }
  TypeList inner;
  if (const TypeList* types = types_of_instance(named, type)) inner = *types;
  if (type->key != nullptr) inner.push_back(type->key);
  if (type->element != nullptr) inner.push_back(type->element);
  const std::vector<const ast::TypeName*>& patterns = named.name.is_generic() ? named.name.types : named.arguments;
  for (std::size_t index = 0; index < std::min(inner.size(), patterns.size()); ++index)
    deduce(*patterns[index], inner[index], deduction);
}

// Null unless 'type' is an instance of the struct or message that 'pattern' names.
const TypeList* Checker::types_of_instance(const ast::Type& pattern, const Type* type) {
  const std::map<TypeList, const Type*>* instances = nullptr;
  if (pattern.kind == ast::Type::Kind::message) {
    if (messages_.contains(pattern.name.text)) instances = &messages_[pattern.name.text].instances;
  } else if (const Symbol* symbol = lookup(pattern.name.text); symbol != nullptr && symbol->generic != nullptr) {
    instances = &symbol->generic->instances;
  }
  if (instances == nullptr) return nullptr;
  const auto found = std::ranges::find_if(*instances, [&](const auto& entry) { return entry.second == type; });
  return found != instances->end() ? &found->first : nullptr;
}

}  // namespace simc
