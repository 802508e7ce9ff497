// Generic structs, messages, entities and functions. Each is checked anew for every list of types that it is given.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "compiler/semantics/checker.h"
#include "compiler/source/limits.h"
#include "compiler/syntax/token.h"

namespace simc {
namespace {

constexpr int deepest_instance = 32;
constexpr std::size_t longest_instance_name = 1000;

const ast::Name* find_mention(const ast::Type& type, const ast::Name& generic) {
  const auto is_named = [&](const ast::TypeName* parameter) { return parameter->type->name.text == type.name.text; };
  if (type.kind == ast::Type::Kind::named && std::ranges::any_of(generic.types, is_named)) return &type.name;
  std::vector<const ast::Type*> parts;
  for (const auto* list : {&type.arguments, &type.name.types}) {
    for (const ast::TypeName* argument : *list) parts.push_back(argument->type);
  }
  for (const ast::Declaration* member : type.members) parts.push_back(member->type);
  for (const ast::Type* part : parts) {
    if (const ast::Name* found = find_mention(*part, generic)) return found;
  }
  return nullptr;
}

// Two structs in different scopes may be spelt alike, but the runtime tells entities and messages apart by name.
template <class Source>
std::string unused_name(const std::string& wanted, const std::map<std::string, Source>& taken) {
  std::string name = wanted;
  for (int number = 2; taken.contains(name); ++number) name = fmt::format("{}{}", wanted, number);
  return name;
}

}  // namespace

void Checker::check_type_parameters(const ast::Name& name) {
  for (const ast::TypeName* parameter : name.types) {
    const ast::Type& type = *parameter->type;
    if (type.kind == ast::Type::Kind::named && !is_reserved(type.name.text) &&
        parameter->location == type.name.location)
      continue;
    report(Problem::misplaced, parameter->location, {"a definition has only new names in its '<>'"})
        .with_fix(fmt::format("write '{}<T>'", name.text));
  }
}

// A message type is one for the whole model, so it cannot vary with the instance that declares it.
bool Checker::check_inner_message(const ast::Type& message, const ast::TopLevel& item) {
  const bool is_function = item.declaration != nullptr && item.declaration->function;
  if (message.name.is_generic() || (item.entity == nullptr && !is_function)) return true;
  const ast::Name* type =
      find_mention(message, is_function ? item.declaration->function->declarator.name : item.entity->name);
  if (type == nullptr) return true;
  report(Problem::misplaced, type->location,
         {fmt::format("the message '{}' is the same in the whole model, so it cannot use '{}'", message.name.text,
                      type->text)})
      .with_fix(fmt::format("make it generic: 'message {}<{}>'", message.name.text, type->text));
  return false;
}

bool Checker::has_no_types(const ast::Name& name) {
  if (name.is_generic()) report(Problem::type_arguments, name.location, {name.text, "no types in '<>'"});
  return !name.is_generic();
}

std::optional<TypeList> Checker::resolve_types(std::span<const ast::TypeName* const> syntax) {
  TypeList types;
  for (const ast::TypeName* each : syntax) {
    if (types.emplace_back(require_value_type(resolve(*each), each->location))->is_error()) return std::nullopt;
  }
  return types;
}

std::optional<TypeList> Checker::types_for(const ast::Name& use, std::span<const ast::TypeName* const> given,
                                           std::size_t wanted) {
  if (given.size() == wanted) return resolve_types(given);
  report(Problem::type_arguments, use.location, {use.text, counted(wanted, "type") + " in '<>'"});
  return std::nullopt;
}

std::optional<Checker::Binding> Checker::bind(const ast::Name& use, std::span<const ast::TypeName* const> parameters,
                                              const TypeList& types, Scope* scope, std::size_t earlier_instances) {
  std::vector<std::string> spellings;
  std::ranges::transform(types, std::back_inserter(spellings), spell);
  const std::string name = fmt::format("{}<{}>", use.text, fmt::join(spellings, ", "));
  if (std::ranges::count(name, '<') > deepest_instance || name.size() > longest_instance_name) {
    report(Problem::generic_too_deep, use.location, {use.text});
    return std::nullopt;
  }
  if (earlier_instances >= limits::generic_instances) {
    report(Problem::type_too_complex, use.location,
           {fmt::format("'{}' has more than {} instances", use.text, limits::generic_instances)});
    return std::nullopt;
  }
  const Binding binding{program_.arena.make(Instance{name, use.location, instance_}), new_scope(scope)};
  for (std::size_t index = 0; index < types.size(); ++index)
    declare(*binding.scope, parameters[index]->type->name, {.type = types[index]});
  return binding;
}

const Type* Checker::instantiate(GenericStruct& generic, const ast::Type& use) {
  const ast::Type& definition = *generic.syntax;
  const std::optional<TypeList> types = types_for(use.name, use.arguments, definition.arguments.size());
  if (!types) return types::error;
  if (generic.instances.contains(*types)) return generic.instances[*types];
  const auto binding = bind(use.name, definition.arguments, *types, generic.scope, generic.instances.size());
  if (!binding) return types::error;

  const std::string& name = binding->instance->name;
  Record* record = program_.types.add_record({.name = name, .spelling = name, .location = definition.location});
  generic.instances[*types] = record->type;
  const Setting scope(scope_, binding->scope);
  const Setting instance(instance_, binding->instance);
  define_members(*record, definition);
  return record->type;
}

Record* Checker::instantiate(MessageSource& generic, const ast::Name& use) {
  const ast::Type& definition = *generic.syntax;
  const std::optional<TypeList> types = types_for(use, use.types, definition.name.types.size());
  if (!types) return nullptr;
  if (generic.instances.contains(*types)) return generic.instances[*types]->record;
  const auto binding = bind(use, definition.name.types, *types, generic.scope, generic.instances.size());
  if (!binding) return nullptr;

  Record* record = add_message(generic, unused_name(binding->instance->name, messages_));
  messages_[record->name];
  generic.instances[*types] = record->type;
  const Setting scope(scope_, binding->scope);
  const Setting<Scope*> home(home_, nullptr);
  const Setting instance(instance_, binding->instance);
  define_members(*record, definition);
  return record;
}

Checker::EntitySource* Checker::instantiate(EntitySource& generic, const ast::Name& use) {
  const ast::Name& defined = generic.syntax->name;
  const std::optional<TypeList> types = types_for(use, use.types, defined.types.size());
  if (!types) return nullptr;
  if (generic.instances.contains(*types)) return generic.instances[*types];
  const auto binding = bind(use, defined.types, *types, generic.scope, generic.instances.size());
  if (!binding) return nullptr;

  const std::string name = unused_name(binding->instance->name, entities_);
  Entity* entity = program_.entities.emplace_back(program_.arena.make(Entity{name, defined.location}));
  EntitySource& source = entities_[name] = {generic.syntax, binding->scope, entity, false, binding->instance};
  return generic.instances[*types] = &source;
}

FunctionSource* Checker::instantiate(FunctionSource& generic, const ast::Name& use, const TypeList& types) {
  if (generic.instances.contains(types)) return generic.instances[types];
  const auto binding = bind(use, generic.name().types, types, generic.scope, generic.instances.size());
  if (!binding) return nullptr;
  return generic.instances[types] = program_.arena.make(FunctionSource{.syntax = generic.syntax,
                                                                       .scope = binding->scope,
                                                                       .kind = generic.kind,
                                                                       .owner = generic.owner,
                                                                       .entity = generic.entity,
                                                                       .instance = binding->instance,
                                                                       .prototype = generic.prototype,
                                                                       .has_types = true});
}

// 'msg.m' needs no types if the guard, branch or handler around it takes an 'm', or the function has taken one kind.
const Record* Checker::message_in_sight(const ast::Name& name) {
  const auto source = messages_.find(name.text);
  if (name.is_generic() || source == messages_.end() || source->second.instances.empty() || body_ == nullptr)
    return find_message(name);
  const auto is_instance = [&](const Record* message) {
    return message != nullptr && message->name.starts_with(name.text + "<");
  };
  std::vector<const Record*> around = body_->being_taken;
  for (const Condition* guard : body_->guards) around.push_back(guard->message);
  const auto nearest = std::find_if(around.rbegin(), around.rend(), is_instance);
  if (nearest != around.rend()) return *nearest;
  if (std::ranges::count_if(body_->taken, is_instance) == 1) return *std::ranges::find_if(body_->taken, is_instance);
  return find_message(name);
}

}  // namespace simc
